"""Guesses for the rules: Lyapunov functions, bounds and multipliers. Nothing here is trusted."""
