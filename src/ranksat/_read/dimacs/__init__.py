"""The DIMACS family: CNF and its dialects, MaxSAT, DNF, graphs and trees."""
