"""Formulas, problems and trees as plain data, with no input or output."""
