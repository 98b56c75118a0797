"""Choosing allowances."""
