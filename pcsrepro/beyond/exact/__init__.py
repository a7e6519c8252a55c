"""`exact`: ours, not the paper's. Fronts with a proof."""
