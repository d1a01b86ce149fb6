"""Check theorems about stochastic population models."""

__version__ = "0.1.0"
