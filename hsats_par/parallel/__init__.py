"""Epochs, elites and workers. The only package that imports Ray."""
