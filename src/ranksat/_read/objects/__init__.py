"""Lists of clauses, and PySAT's formulas."""
