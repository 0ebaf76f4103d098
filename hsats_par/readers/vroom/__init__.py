"""VROOM's JSON as a problem. What cannot be honoured is refused by name."""
