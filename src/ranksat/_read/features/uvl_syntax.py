"""UVL's lines and words: comments, indentation, quotes, and line breaks inside brackets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..document import Document

_BARE = r"\w[\w#§%?\\';.]*"
_QUOTED = r""""[^"\n]*"|'(?<![\w#§%?\\';.]')[^'\n]*'"""  # a bare name may hold an apostrophe
_SPACES = " \t\u00a0\u202f\u3000"
_TAB = 8
_LINES_BETWEEN_CHECKS = 4096
_BREAK = "\r"  # stands for a line break that ends nothing; a document has no such character

words = re.compile(rf"{_BARE}|{_QUOTED}|<=>|=>|\S").findall
_strings = re.compile(_QUOTED)


class Line(NamedTuple):
    number: int
    indentation: int
    text: str


def name_in(word: str) -> str | None:
    """Quotes are no part of a name."""
    if word[0] == '"':
        return word[1:-1] or None
    return word if word[0].isalnum() or word[0] == "_" else None


def lines(document: Document) -> Iterator[Line]:
    """Those that say something, each with the lines that its brackets take in."""
    physical = iter(_without_comments(document).split("\n"))
    following = 1
    for count, whole in enumerate(physical):
        if count % _LINES_BETWEEN_CHECKS == 0:
            document.limits.check()
        number = following
        if "(" in whole or "{" in whole or "[" in whole:
            pieces, depth = [whole], _opened(whole)
            while depth > 0:
                if (piece := next(physical, None)) is None:
                    raise document.error("a bracket or a quote is never closed", number)
                pieces.append(piece)
                depth += _opened(piece)
            whole = _BREAK.join(pieces)
        following += 1 + whole.count(_BREAK)
        if text := whole.strip():
            margin = whole[: len(whole) - len(whole.lstrip(_SPACES))]
            yield Line(number, len(margin.expandtabs(_TAB)), text)


def _opened(text: str) -> int:
    """How many more brackets it opens than it closes."""
    if '"' in text or "'" in text:
        text = _strings.sub("", text)
    count = text.count
    return count("(") + count("{") + count("[") - count(")") - count("}") - count("]")


def _without_comments(document: Document) -> str:
    text = document.text
    if "//" not in text and "/*" not in text:
        return text

    def blanked(found: re.Match[str]) -> str:
        if found[0] == "/*":
            raise document.error("a comment is never closed", text.count("\n", 0, found.end()) + 1)
        is_comment = found[0].startswith("/")
        return "\f" + _BREAK * found[0].count("\n") if is_comment else found[0]

    return re.sub(rf"{_QUOTED}|//.*|/\*(?s:.*?\*/)?", blanked, text)
