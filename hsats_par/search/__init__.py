"""The algorithms and their compiled parts. Knows nothing of Ray or of result files."""
