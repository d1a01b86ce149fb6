"""Derivations for a reader: built from checked results, then rendered in one of four formats."""
