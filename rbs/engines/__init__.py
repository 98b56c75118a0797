"""A modular-engine fleet over its life, after Schoch's thesis on the F414."""
