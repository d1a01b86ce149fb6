"""Derivations for a reader: built from checked results as a document, then rendered in one of four formats."""
