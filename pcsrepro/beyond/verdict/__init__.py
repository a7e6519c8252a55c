"""The study behind the replication report, docs/replication.md.

`design` lists the runs, whose methods are in `controls` and `variants`, and `study` makes them.
`claims` decides the paper's claims and `findings` examines the tuned form, both with the tests of
`families`. `tables` and `figures` present the tests, and `report` shows and saves those.
"""
