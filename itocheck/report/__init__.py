"""A static site of verdicts, derivations and plots, which works offline."""
