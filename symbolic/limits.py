"""Limits on input, far above real use. Past one comes a refusal rather than a long wait."""

FILE_BYTES = 1_000_000
FORMULA_CHARACTERS = 20_000
NESTING = 100  # levels of operations in a formula, its definitions included
DEFINITION_CHAIN = 40  # definitions that each use the next
EXPANDED_SIZE = 100_000  # names, numbers and operations, once definitions and sums are written out
DIGITS = 1_000  # of a number, typed or computed
EXPONENT = 1_000
EXP_ARGUMENT = 100_000  # a number inside exp()
SPECIES = 50  # also noises, jump measures, and the values of one index
FAMILY_MEMBERS = 2_500  # that one name or one entry with free indices stands for
FAMILY_SIZES = 20  # models in one file
