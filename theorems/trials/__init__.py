"""Statistical tests of claims about paths, moments and long-run properties."""
