"""PyVRP, VROOM and OR-Tools, each set up for this problem."""
