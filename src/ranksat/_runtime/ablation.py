"""The switch by which benchmarks/parts.py measures what a method, form or tree builder earns."""

import os


def is_left_out(name: str) -> bool:
    """Is it among the names, between commas, in the environment variable RANKSAT_WITHOUT?"""
    return name in os.environ.get("RANKSAT_WITHOUT", "").split(",")
