"""Searching the assignments, with unit propagation and learning."""
