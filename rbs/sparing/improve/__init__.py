"""Ways to improve a stock list that already meets the limits."""
