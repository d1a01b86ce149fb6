"""Claims, the rules that prove them, and verdicts."""
