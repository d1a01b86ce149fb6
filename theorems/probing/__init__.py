"""Searches for parameter sets at which the conclusion of a claim fails."""
