"""The kernels of pcs+. None of this is in the paper."""
