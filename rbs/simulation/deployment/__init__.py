"""The sortie-driven simulation of one deployment, from full shelves."""
