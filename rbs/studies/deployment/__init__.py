"""`deploy`: many simulated cruises, summed up."""
