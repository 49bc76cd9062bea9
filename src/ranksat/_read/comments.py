"""Telling prose from a directive, damaged or not, by the words that follow its keyword."""

from collections.abc import Callable, Sequence
from itertools import takewhile

from .tokens import is_numeric

# The dialects of weight lines, by their keywords.
COMPETITION, W_LINES, PBCOUNT, MINIC2D = "c p weight", "w", "* w", "c weights"
# What follows the keyword of an ordinary line. No number of these forms is past a limit.
PLAIN_WEIGHT = (
    rb" (-?[0-9]{1,7}) (-?[0-9]{1,40}(?:\.[0-9]{1,40})?(?:e-?[0-9]{1,2}|/[1-9][0-9]{0,40})?)"
    rb"(?: (0))? ?"
)

_WEIGHT = "weight LITERAL WEIGHT 0"
_SEPARATORS = bytes.maketrans(b":=,;[]{}()", b" " * 10)
_REMARKS = (b"c", b"C", b"#", b"//")  # each may begin one, after the values
_MISSPELLINGS = {
    "show VARIABLES 0": b"ind pind indep independent independentsupport vp show pshow shows shown "
    b"proj project projected projection sampling samplingset",
    "optshow VARIABLES 0": b"optshow poptshow",
    "exist VARIABLES 0": b"exist pexist exists",
    _WEIGHT: b"w pw wt weight pweight",
}


def is_prose(words: Sequence[bytes], is_value: Callable[[bytes], bool] = is_numeric) -> bool:
    """One stray word in a list of values is damage, and so is any after the list's closing 0."""
    leading = list(takewhile(is_value, words))
    if not leading or b"0" in leading[1:]:
        return not leading
    plain = sum(is_plain_word(word) and not is_value(word) for word in words)
    return plain > 1 or (plain == 1 and len(words) <= 3 and words[-1] != b"0")


def is_plain_word(word: bytes) -> bool:
    letters = word.strip(b"()\"'.,:;!?")
    return len(letters) > 1 and (letters.isalpha() or not letters.isascii())


def could_be_names(words: Sequence[bytes]) -> bool:
    """Are they too few, or too odd, to be a sentence?"""
    return bool(words) and sum(map(is_plain_word, words)) < 3


def near_miss(text: bytes, is_value: Callable[[bytes], bool] = is_numeric) -> str | None:
    """If a comment is a known word and values alone: how that is spelt after `c p` or `* p`."""
    keyword, values = split_keyword(text, is_value)
    meant = next((form for form, known in _MISSPELLINGS.items() if keyword in known.split()), None)
    if len(values) < 2 and not keyword.endswith((b"ind", b"show")):  # `c project 2` is a title
        return None
    return meant if meant != _WEIGHT or values[2:] in ([], [b"0"]) else None


def split_keyword(
    text: bytes, is_value: Callable[[bytes], bool] = is_numeric
) -> tuple[bytes, list[bytes]]:
    """The letters before the values that end a comment, and those values, if it has any."""
    listed = text.translate(_SEPARATORS).split()
    listed = listed[:2] + list(takewhile(lambda word: word not in _REMARKS, listed[2:]))
    head = listed[:1] + list(takewhile(lambda word: not is_value(word), listed[1:]))
    values = listed[len(head) :]
    if not (values and all(map(is_value, values))):
        return b"", []
    keyword = b"".join(head).lower().translate(None, b"-_.")
    return keyword.removesuffix(b"vars").removesuffix(b"variables"), values
