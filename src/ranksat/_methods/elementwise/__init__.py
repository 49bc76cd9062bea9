"""The elementwise join: the recurrence over full arrays, whose cost is known before it starts."""
