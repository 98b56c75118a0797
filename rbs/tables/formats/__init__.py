"""Each file format, as grids of cells."""
