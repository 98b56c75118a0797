"""Event simulations, and the random streams, event queue and replication runner that they share.

They use none of the analytic model's mathematics: they are the check on it.
"""
