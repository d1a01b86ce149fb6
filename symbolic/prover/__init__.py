"""Provers and witness searches for pointwise goals."""
