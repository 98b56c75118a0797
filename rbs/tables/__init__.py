"""Any saved table, turned into typed columns and located problems. Knows nothing about spares."""
