"""Stage 3: finding a tree whose leaves are the variables and the clauses."""
