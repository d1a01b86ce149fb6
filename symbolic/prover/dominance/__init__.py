"""Bounds by dominance: which terms of a formula outgrow which. docs/dominance.md has the lemma and its proof."""
