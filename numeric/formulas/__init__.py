"""Formulas in floating point, with an exponent that neither underflows nor overflows."""
