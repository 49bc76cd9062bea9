"""Stage 1: files and Python objects become formulas, graphs and trees."""
