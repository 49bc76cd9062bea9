"""The ways to solve one part. Each has a folder of its own, and knows no other."""
