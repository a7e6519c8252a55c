"""What is ours, and what the paper does not need. The rest of the package works without it.

- `plus` is the heuristic pcs+, and `exact` is the method that proves a front. Both close open
  routes as `symmetric_routes` does.
- `optimise` is our method for any problem.
- `readers` reads tables, matrices and workbooks.
- `verdict` is the study behind the replication report.

Nothing imports this folder. Its public names are reached through `pcsrepro.common.extras`.
"""
