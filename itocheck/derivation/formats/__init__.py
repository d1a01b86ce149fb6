"""One renderer of documents for each format. Each keeps text from a paper file inert in its own way."""
