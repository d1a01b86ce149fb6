"""Estimates and intervals from arrays of simulated values. Nothing here knows a model."""
