"""Event simulations, and the random streams, event queue and replication runner that they share.

The kernels here use none of the analytic model's mathematics: they are the check on it.
"""
