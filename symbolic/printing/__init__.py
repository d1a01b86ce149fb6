"""Mathematics for readers: one layout tree, rendered as ASCII, Unicode, LaTeX or MathML."""
