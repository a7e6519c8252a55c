"""The paper's method and nothing else: PSA and PCS for the TSP with profits.

Look at the loop in `pcs` first, then read in this order. A file holds one part whole: Python spells
out its steps, and the functions marked `@kernel`, `@inner` or `@inlined` are its loops. Numba
compiles those, and each call does a *slice*: milliseconds of work, so that Python can stop it.

1. `moves`: insert, remove and swap (section V), and the perturbation made of them.
2. `psa`: Pareto Simulated Annealing, with the SL rule and the weights (section IV, eq. 8).
3. `clusters`: what a cluster is, the distances, founding and deleting (section IV).
4. `relinking`: assimilation by path-relinking (section V).
5. `vnd`: Add-step, Drop-step and Variable Neighbourhood Descent (section V).
6. `pcs`: Pareto Clustering Search, the flowchart of Fig. 2 (section IV).

==================  ====================================================================
In the paper        Here
==================  ====================================================================
c_ij, p_i           `distances[i, j]`, `prizes[i]`
fo_1, fo_2          `cost` (eq. 6, minimised), `prize` (eq. 7, maximised)
Fig. 3              a `Solution` in Python; a `Route`, which is edited in place, in loops
x, y                a member's `route`, and that route after a `move`
T, T_0, α           `temperature`, `initial_temperature`, `cooling`
λ_j in eq. 8        `cost_weight`, `prize_weight`
c_j, v_j, r_j       a cluster's `centre`, `volume` and `inefficacy`
λ, r_max            `volume_limit`, `max_inefficacy`
s_k; s_i, s_g       `solution`; `centre`, `guide`
the Pareto front    `run.archive`: every non-dominated solution evaluated so far
==================  ====================================================================

A `run` holds the budget and the archive, to which every evaluated tour is offered. `run.gains`
counts the points admitted, and a point is *fresh* until the clusters have seen it. Kernels get the
run's workspace, `work`: the `route` being edited, and one `saved` to come back to.
docs/readings.md lists where we had to interpret the paper.
"""
