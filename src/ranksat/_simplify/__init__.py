"""Stage 2: a formula becomes smaller, independent problems, and a record of the way back."""
