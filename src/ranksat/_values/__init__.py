"""The semirings: what is computed. They add and multiply, and know no method."""
