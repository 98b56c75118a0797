"""The steady-state simulation that checks the analytic Ao."""
