"""pcs+, which is ours and not the paper's: iterated local search, then Pareto local search.

It is a two-phase method, like that of Lust and Teghem (2010). The range of prize is divided into
equal intervals. Each interval keeps the best tour seen in it, which we call its centre, as PCS
does. The centre is judged by a weighted sum, cost - weight × prize, whose weight is the slope of
the front there.

The first phase is a multi-start method. Each start builds tours greedily, and improves them by
iterated local search. All starts share one archive. docs/methods.md describes the stages.

Read the files in this order:

1. `method` and `stages`: the order of the stages, and what each does.
2. `state` and `neighbours`: the intervals, the don't-look bits and the neighbour lists.
3. `greedy`: the construction of a first front.
4. `iterated_search`, with its `perturbations` and `alternating_cycles`.
5. `local_search`, with its `three_opt`.
6. `pareto_search`: Pareto local search.
"""
