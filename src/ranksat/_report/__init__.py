"""Stage 5: answers as text, JSON, files and pictures."""
