"""`textbook.optimise`, which is ours and not the paper's. It takes any problem.

The method is in `portfolio`, and its parts are in `adaptive_annealing` and `memory`.
"""
