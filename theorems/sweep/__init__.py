"""A grid of parameter values: where the theorems apply, and what the paths do."""
