"""Tables of formulas with their answers.

A suite is a file of tab-separated columns, under a line of their names:

    name      unique in the suite. Its folder, or else its first tag, is the file's *group*
    task      `count` or `maxsat`
    input     `file:PATH`, from the suite's folder, or `family:ARGUMENTS` of families.py
    answer    an integer, `UNSAT`, `%R` (the count modulo 2^61 - 1), `~X` (to the digits shown),
              `log:X` (its logarithm to base 10) or `?` (not known). `|` joins alternatives
    tags      between commas
    flags     if there is such a column, further words for the command, or `-`

Rows with any other kind of input are passed over.
"""

from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from pathlib import Path
from typing import NamedTuple

from timing import generate


class Row(NamedTuple):
    suite: Path
    name: str
    task: str
    input: str
    answer: str
    tags: str
    flags: str = "-"

    @property
    def key(self):
        return f"{self.suite.stem}/{self.name}"

    @property
    def group(self):
        return f"{self.suite.stem}/{self.name.rpartition('/')[0] or self.tags.split(',')[0]}"

    def words(self, scratch):
        """Of the command that poses it. A family's formula is generated in that folder."""
        flags = (each for each in self.flags.split() if each != "-")
        if self.input.startswith("family:"):
            path = generate(self.input.removeprefix("family:"), scratch)[0]
        else:
            path = self._resolved(self.input)
        return [self.task, path, *map(self._resolved, flags)]

    def _resolved(self, word):
        return self.suite.parent / word.removeprefix("file:") if word.startswith("file:") else word

    def accepts(self, value):
        return any(_matches(expected, value) for expected in self.answer.split("|"))


def rows_of(suite):
    header, *lines = (line.split("\t") for line in suite.read_text().splitlines())
    if not set(Row._fields[1:-1]) <= set(header):
        raise ValueError(f"{suite} needs the columns {', '.join(Row._fields[1:-1])}")
    for line in lines:
        cells = zip(header, line, strict=False)
        row = Row(suite, **{column: cell for column, cell in cells if column in Row._fields})
        if row.input.startswith(("file:", "family:")) and not row.answer.startswith("error:"):
            yield row


def _matches(expected, value):
    if expected == "?" or "UNSAT" in (expected, value):
        return expected in ("?", value)
    if expected.startswith("%"):
        return int(value) % (2**61 - 1) == int(expected[1:])
    with localcontext(Emax=MAX_EMAX, Emin=MIN_EMIN):
        if expected.startswith("log:"):
            right, found = Decimal(expected.removeprefix("log:")), +Decimal(value)
            return found > 0 and abs(found.log10() - right) <= (1 + abs(right)) / 10**5
        if expected.startswith("~"):
            right = Decimal(expected[1:])
            slack = abs(right).scaleb(2 - len(right.as_tuple().digits))
            return abs(Decimal(value) - right) <= slack
    return expected == value


def are_alike(one, other):
    """Two of ranksat's answers. Weighted counts may differ in their last digits."""
    if one == other or "UNSAT" in (one, other) or (one + other).isdigit():
        return one == other
    with localcontext(Emax=MAX_EMAX, Emin=MIN_EMIN):
        return abs(Decimal(one) - Decimal(other)) <= abs(Decimal(one)) / 10**9
