"""Files and Python objects become statements, graphs and trees."""
