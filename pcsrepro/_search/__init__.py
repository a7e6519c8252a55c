"""The search methods, spelt in Python over the kernels."""
