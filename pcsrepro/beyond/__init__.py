"""The methods that are ours, not the paper's: the heuristic pcs+, and the exact method."""
