"""The largest input that is accepted. Past a bound, the refusal comes before the work."""

VARIABLES = 50_000_000  # also the vertices of a graph
CLAUSES = 200_000_000
LITERALS = 500_000_000
LINE_BYTES = 2**27
TEXT_BYTES = 2**31  # after decompression
WEIGHT_DIGITS = 4_000
WEIGHT_EXPONENT = 100_000
COEFFICIENT_DIGITS = 100_000  # converting more would take seconds
COST = 2**63 - 1
TOTAL_COST = 2**64 - 1
COST_SCALE = 10**400  # the common denominator of costs; every float fits
