"""What-if studies over a grid of changes."""
