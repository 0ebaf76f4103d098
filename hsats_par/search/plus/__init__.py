"""The default algorithm: ruin and recreate with restaffing, and recombination of routes."""
