"""Ours, not the paper's: a stronger heuristic, and fronts with a proof."""
