"""The command line. `app` declares it and imports nothing heavy; each command's work has its own module."""
