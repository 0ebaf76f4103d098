"""The paper's neighbourhood operators (Figures 2 to 4).

Each has a `price` (the change in cost, in constant time), an `allows` (skills and time windows, asked only of
moves that pay) and an `apply`. `salary_weight` is 0 while the objective is distance alone, else 1.
"""
