"""Errors, options, limits and threads: what a run needs, and nothing about formulas."""
