"""The study behind the replication report: its `design`, the `study` that makes the runs, and the
`findings` drawn from them."""
