"""Finding a tree whose leaves are the variables and the clauses."""
