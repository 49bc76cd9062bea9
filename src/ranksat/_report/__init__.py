"""Answers as text, JSON, files and pictures."""
