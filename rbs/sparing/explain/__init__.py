"""The tables that defend a plan."""
