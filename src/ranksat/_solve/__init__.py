"""From a statement to its answer: the parts, and the one scheduler that runs the methods."""
