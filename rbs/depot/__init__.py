"""The depot repair budget, by the method of RAND's Closed-Loop Planning System."""
