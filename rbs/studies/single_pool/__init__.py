"""`pool`: one part's log, replayed and simulated."""
