"""The study behind the replication report: its `design`, the `study` that makes the runs, the
`findings` drawn from them, and the `report` that shows those."""
