"""Check theorems about stochastic population models."""
