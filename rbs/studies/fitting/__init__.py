"""From a demand history to a candidate table."""
