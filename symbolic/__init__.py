"""Formulas, models, the generator and the provers."""
