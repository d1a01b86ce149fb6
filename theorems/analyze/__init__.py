"""Find and prove the standard theorems about a bare model."""
