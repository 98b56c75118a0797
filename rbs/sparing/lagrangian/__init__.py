"""Lagrangian decomposition: a multiplier on each goal lets every assembly choose its own stock."""
