"""The one tokeniser: numbered lines of words, for formulas, graphs and trees."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain

from .. import _core
from .._model import bounds
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .text import File, chunks, display_name, size_on_disk

# What word processors and web pages leave in text, by its plain meaning.
_LOOKALIKES = {
    "\ufeff": b"",
    "\u00a0": b" ",
    "\u202f": b" ",
    "\u3000": b" ",
    "\u2212": b"-",
    "\u0085": b"\n",
    "\u2028": b"\n",
    "\u2029": b"\n",
}
_MANY_LINES = 1_000  # from here on, it pays to compile a pattern
_MANY_WORDS = 2**20


class Lines:
    """Yields each line that is not blank. `number` is that line's, from 1.

    While `scanner` is set, it takes every number that it can. Only what it leaves is yielded,
    which may then be the rest of a line.
    """

    def __init__(self, file: File, limits: Limits, strict: bool = False) -> None:
        self.name = display_name(file)
        self.number = 0
        self.scanner: _core.Scanner | None = None
        self.is_whole = True  # the line yielded last is not the rest of one
        self.idle_comments = rb"[cC].*\n"  # a pattern for a line that need not be yielded, or none
        self.warnings: list[str] = []
        self.limits = limits
        self._strict = strict
        self._check_length(size_on_disk(file))
        pieces = chunks(file)
        self.head = next(pieces, b"")  # the start of the text, which tells its format
        self.pieces = chain([self.head], pieces)  # all of it, for a reader that wants no lines
        self._blocks = self._whole_lines(self.pieces)
        self._ahead: deque[bytes] = deque()
        self._block, self._at = b"", 0
        self._lines = self._generate()

    def __iter__(self) -> Iterator[bytes]:
        return self._lines

    def whole_line(self) -> bytes:
        """The line yielded last, with whatever the scanner took from its start."""
        start = self._block.rfind(b"\n", 0, self._at - 1) + 1
        return self._block[start : self._at].strip()

    def following(self, pattern: bytes) -> Iterator[re.Match[bytes]]:
        """Take the next lines while they match, which spares a reader from telling their kind.

        It may stop at any line, so the reader must give those that it is yielded the same meaning.
        """
        if self.number > _MANY_LINES:
            matches = re.compile(pattern + b"\n").match
            while match := matches(self._block, self._at):
                self._at = match.end()
                self.number += 1
                if self.number % 64 == 0:
                    self.limits.check()
                yield match

    @contextmanager
    def at(self, number: int) -> Iterator[None]:
        """Go back to a line that was kept for later, so that messages name it."""
        current, self.number = self.number, number
        try:
            yield
        finally:
            self.number = current

    def place(self, number: int | None = None) -> str:
        """The file and a line, by default the current one."""
        return f"{self.name}:{number or self.number or 1}"

    def error(self, message: str, number: int | None = None) -> InputError:
        return InputError(f"{self.place(number)}: {message}")

    def warn(self, message: str, number: int | None = None) -> None:
        if self._strict:
            raise self.error(message, number)
        self.warnings.append(str(self.error(message, number)))

    def compare_sizes(self, promised: int, found: int, what: str, header_line: int) -> None:
        """Warn unless the file holds as many clauses or constraints as its header says."""
        if found != promised:
            cause = "the file may be cut off" if found < promised else "all of them are used"
            message = f"the header says {promised} {what}, but there are {found}; {cause}"
            self.warn(message, header_line)

    def integer(self, word: bytes, what: str, most: int, least: int = 0) -> int:
        digits = word[1:] if word[:1] in (b"+", b"-") else word
        if not digits.isdigit():
            raise self.error(f"{quoted(word)} is not a whole number; expected {what}")
        if len(digits) > 100 or abs(int(word)) > most:
            raise self.error(f"{what} {quoted(word)} is past the limit of {most}")
        if int(word) < least:
            raise self.error(f"{what} is {quoted(word)}; it must be at least {least}")
        return int(word)

    def literal(self, word: bytes, variables: int) -> int:
        """A literal of the variables that the header declares, or the 0 that ends a list."""
        literal = self.integer(word, "a literal", bounds.VARIABLES, -bounds.VARIABLES)
        if abs(literal) > variables:
            raise self.error(
                f"variable {abs(literal)} is above the header's {variables}; correct one of them"
            )
        if literal == 0 and word.startswith(b"-"):
            raise self.error("'-0' is no literal; variables are numbered from 1")
        return literal

    def lies_ahead(self, matches: Callable[[bytes], object]) -> bool:
        """Does any of the text not yet read match? It is kept for reading."""
        if matches(self._block[self._at :]):
            return True
        for block in self._blocks:
            self._ahead.append(block)
            if matches(block):
                return True
        return False

    def _generate(self) -> Iterator[bytes]:
        while block := self._ahead.popleft() if self._ahead else next(self._blocks, b""):
            self._block, self._at = block, 0
            while self._at < len(block):
                start = self._at
                if self.scanner is not None:
                    start, passed = self.scanner.scan(block, start)
                    self.number += passed
                    self._check_size(self.scanner.clauses)
                    if start == len(block):
                        break
                    line_start = block.rfind(b"\n", 0, start) + 1
                    self.is_whole = line_start == start or block[line_start:start].isspace()
                if self.number > _MANY_LINES and (idle := self._idle_lines(start)):
                    self._at = idle
                    continue
                self._at = block.index(b"\n", start) + 1
                self.number += 1
                if self.number % 64 == 0:
                    self.limits.check()
                if line := block[start : self._at].strip():
                    yield line

    def _idle_lines(self, start: int) -> int:
        """Pass over a run of comments without meaning. Returns its end, or 0 if there is none."""
        if not (
            self.idle_comments and self.is_whole and is_comment(self._block[start : start + 1])
        ):
            return 0
        # Not the possessive `++`: in Python 3.11.2, it swallows part of a line that does not match.
        run = re.compile(rb"(?:%b){1,1000}" % self.idle_comments).match(self._block, start)
        self.number += self._block.count(b"\n", start, run.end()) if run else 0
        return run.end() if run else 0

    def _check_length(self, length: int) -> None:
        if length > bounds.TEXT_BYTES:
            raise self.error(f"the text is past the limit of {bounds.TEXT_BYTES} bytes")

    def _check_size(self, clauses: _core.Clauses) -> None:
        if len(clauses) > bounds.CLAUSES:
            raise self.error(f"the clauses are past the limit of {bounds.CLAUSES}")
        if clauses.literals > bounds.LITERALS:
            raise self.error(f"the literals are past the limit of {bounds.LITERALS}")

    def _whole_lines(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        """Blocks that each end with a line feed."""
        held: list[bytes] = []
        total = 0
        for piece in pieces:
            self.limits.check()
            total += len(piece)
            self._check_length(total)
            end = piece.rfind(b"\n") + 1
            if end:
                yield _plain(b"".join([*held, piece[:end]]))
                held = []
            held.append(piece[end:])
            if sum(map(len, held)) > bounds.LINE_BYTES:
                message = f"the line is past the limit of {bounds.LINE_BYTES} bytes; break it up"
                raise self.error(message, self.number + 1)
        if last := b"".join(held).rstrip(b"\x1a"):  # DOS marks the end of a file so
            yield _plain(last + b"\n")


def _plain(block: bytes) -> bytes:
    if not block.isascii():
        for character, meaning in _LOOKALIKES.items():
            block = block.replace(character.encode(), meaning)
    return block


def plain_literals(words: list[bytes], variables: int) -> list[int] | None:
    """Many at once. None if any needs a closer look, or they are too many to go unwatched."""
    if not 0 < len(words) <= _MANY_WORDS or max(map(len, words)) > 20 or b"_" in b"".join(words):
        return None
    try:
        literals = list(map(int, words))
    except ValueError:
        return None
    return literals if all(literals) and max(map(abs, literals)) <= variables else None


def is_comment(line: bytes) -> bool:
    return line[:1] in b"cC"


def is_numeric(word: bytes) -> bool:
    """Does the word begin as a number does?"""
    return word.lstrip(b"+-.")[:1].isdigit()


def as_text(words: bytes) -> str:
    try:
        return words.decode()
    except UnicodeDecodeError:
        return words.decode("cp1252", "replace")


def quoted(word: bytes) -> str:
    return repr(as_text(word[:40])) + ("..." if len(word) > 40 else "")
