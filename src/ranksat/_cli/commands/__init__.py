"""Each command fills in a report. What it has filled in when a limit strikes is still printed."""
