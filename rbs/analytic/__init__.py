"""The steady-state model: backorder distributions, pipelines and availability."""
