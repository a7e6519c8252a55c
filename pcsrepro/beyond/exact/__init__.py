"""The method `exact`, which is ours and not the paper's. It finds a front and proves it.

A small instance is solved by dynamic programming, in `held_karp`. A larger one is solved by the
ε-constraint method with branch-and-cut, like that of Bérubé, Gendreau and Potvin (2009). It starts
from a heuristic front, and proves that no point lies in the interval between two adjacent points.
Read the files in this order:

1. `intervals`: the subproblem that each interval poses.
2. `model`: the integer programme, and the safe dual bound.
3. `relaxation`: its linear relaxation, with the pricing of edges and the pool of cuts.
4. `subtours` and `blossoms`: the separation routines.
5. `tree`: the branch-and-cut search.
6. `proof` and `method`: the record of what is proven, and the loop over the intervals.

`formulation` and `arithmetic` put the instance into whole numbers, and say what is proven of it.
"""
