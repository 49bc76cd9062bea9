"""Stage 4: the recurrence, run on a tree in some semiring."""
