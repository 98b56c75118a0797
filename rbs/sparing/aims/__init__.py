"""What the user asked for, as one or more least-cost problems."""
