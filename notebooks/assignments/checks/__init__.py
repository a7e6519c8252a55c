"""The self-checks of the assignments: a module for each assignment, and a function for each task.

A check prints one line if it finds no fault. Otherwise it raises an AssertionError that gives the
input, what came back, what was expected and the likely cause.
"""

from . import acceptance, archive, relinking, standard_methods, study

__all__ = ["acceptance", "archive", "relinking", "standard_methods", "study"]
