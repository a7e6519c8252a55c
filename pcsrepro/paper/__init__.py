"""The paper's method and nothing else: PSA and PCS for the TSP with profits.

The paper is by Fernandes, Poldi, Lorena and Chaves; notebooks/bibliography.md has every reference.
Look at the loop in `pcs` first, and then read the files in the order below. Each holds one part of
the method. Plain Python spells out the part's steps, and the functions marked `@kernel`, `@inner`
or `@inlined` are its inner loops, which Numba compiles. A call to a kernel does only a *slice* of
the work, which takes milliseconds, so that Python can check the budget between the calls.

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
λ_2 / λ_1           `weight`: VND and path-relinking minimise cost - weight × prize
c_j, v_j, r_j       a cluster's `centre`, `volume` and `inefficacy`
λ, r_max            `volume_limit`, `max_inefficacy`
s_k; s_i, s_g       `solution`; `centre`, `guide`
the Pareto front    the archive: every non-dominated solution evaluated so far
==================  ====================================================================

Every part is handed the `run`, which holds the budget and the archive. Every tour that is evaluated
is offered to the archive, and `run.gains` counts the archive insertions. Kernels are handed the
run's workspace, `work`, which holds the `route` that is being edited and one `saved` to return to.
docs/readings.md lists where we had to interpret the paper.
"""
