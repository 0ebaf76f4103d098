"""The paper's algorithm (its section 3), and its baselines LS and LS + SA."""
