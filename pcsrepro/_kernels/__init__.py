"""Numba kernels. Each does a bounded slice of work on plain arrays, and none allocates."""
