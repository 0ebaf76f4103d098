"""A run as plain data: its settings, chains, epochs and elites. Knows nothing of Ray."""
