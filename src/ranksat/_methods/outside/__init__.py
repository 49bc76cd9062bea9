"""Outside solvers."""
