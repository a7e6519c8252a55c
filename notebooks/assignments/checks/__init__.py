"""The self-checks of the assignments: a module for each assignment, and a function for each task.

A check prints one line if it finds no fault. Otherwise it raises an AssertionError that gives the
likely cause, the input, what came back and what was expected.
"""

from . import acceptance, archive, relinking, standard_methods, study

__all__ = ["acceptance", "archive", "relinking", "standard_methods", "study"]
