"""The questions that a compiled formula answers."""
