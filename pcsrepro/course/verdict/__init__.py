"""The study behind the replication report, docs/replication.md.

`design` lists the runs, whose methods are in `controls` and `variants`, and `study` makes them.
`findings` tests them, `tables` and `figures` present the tests, and `report` shows and saves those.
"""
