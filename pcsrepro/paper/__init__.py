"""The paper's method and nothing else: PSA and PCS for the TSP with profits.

Read the files in this order. Each holds one part whole: Python spells out its steps, and the
functions marked `@kernel`, `@inner` or `@inlined` are its loops, which Numba compiles.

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

A `run` holds the budget and the archive, and `work`, its workspace, is what a kernel sees of
it. Both come from `pcsrepro.engine`. docs/readings.md lists where we had to interpret the paper.
"""
