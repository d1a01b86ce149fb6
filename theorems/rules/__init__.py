"""The classical lemmas of stochastic analysis, as rules whose side conditions the provers discharge."""
