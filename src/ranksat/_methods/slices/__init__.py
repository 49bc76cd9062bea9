"""Splitting a part into cases."""
