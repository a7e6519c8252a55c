"""pcs+: ours, not the paper's. Deep search on a few bands of prize, then on ever more.

Its clusters are bands of prize, its local search is 3-opt with adds and drops, and its
assimilation grafts a piece of another band's centre. Kicks from the centres replace PSA.
"""
