"""Problems that a first course solves in a few lines, and those lines as ranksat's yardstick.

    python benchmarks/textbook --match dominoes --largest

Each area has a file of families. A family is a function from a size to a problem and its plain
program, which shares nothing with ranksat. `spellings` writes a problem in several ways, and
`runner` times ranksat on each and checks its answer. To add a family, write one such function.
"""

from . import codes, partitions, reliability, scheduling, strings, tilings, trees, voting
from .family import Family

AREAS = (scheduling, strings, tilings, trees, partitions, voting, codes, reliability)
FAMILIES = {
    found.name: found
    for area in AREAS
    for found in vars(area).values()
    if isinstance(found, Family)
}
