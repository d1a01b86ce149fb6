"""Parameter sets that satisfy the conditions of a claim, or break exactly one of them."""
