"""The ways to solve one part. Each has a file of its own, and knows no other."""
