"""Bounds by dominance: which terms outgrow which. docs/dominance.md has the lemma and its proof."""
