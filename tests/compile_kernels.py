"""Fill the cache of kernels by running each method once: make kernels."""

import pcsrepro

for method in ("pcs", "pcs+"):
    pcsrepro.solve("burma14", method, evaluations=2_000_000, jobs=2)
for solver in ("subsets", "highs"):
    pcsrepro.solve("teaching12", "exact", solver=solver)
