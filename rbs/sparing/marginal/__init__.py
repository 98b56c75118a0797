"""Marginal analysis: one unit at a time, by benefit per dollar."""
