"""Ways to mend a stock list, and to make it cheaper."""
