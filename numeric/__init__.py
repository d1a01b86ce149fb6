"""Simulated paths, estimators and statistical tests."""
