"""From the bytes of a paper file to a Paper, with every fault reported at its place."""
