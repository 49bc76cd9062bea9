"""Boolean expressions over named variables: our own, PySAT's and SymPy's."""
