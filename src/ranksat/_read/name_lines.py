"""The names that comments give to variables and literals."""

from .._model.statement import Statement
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .tokens import as_text, is_numeric

_KCONFIG_TYPES = (b"bool", b"tristate", b"nonbool", b"string", b"int", b"hex")
_COUNTED_THINGS = (b"clauses", b"variables", b"vars", b"literals", b"constraints", b"models")


def with_names(statement: Statement, listed: dict[int, list[bytes]], limits: Limits) -> Statement:
    """Of the texts listed for a literal, answers show the likeliest. The others are aliases."""
    names = dict(statement.names)
    aliases: list[tuple[str, int]] = []
    for literal, texts in watched(listed.items(), limits):
        if not 1 <= abs(literal) <= statement.variables:
            continue
        if literal > 0 and literal not in names:
            names[literal] = _unquoted(max(texts, key=_likeness) if texts[1:] else texts[0])
        for text in watched(texts, limits) if texts[1:] else texts:
            if as_text(text) != names.get(literal) and _likeness(text) and not is_numeric(text):
                aliases += ((each, literal) for each in {as_text(text), _unquoted(text)})
    others = sorted({(name, one) for name, one in aliases if name != names.get(abs(one))})
    naming = statement.naming._replace(aliases=others, by_first_word=True)
    return statement._replace(names=names, naming=naming)


def _is_quoted(text: bytes) -> bool:
    return len(text) > 2 and text[0] in b"\"'" and text.find(text[0], 1) == len(text) - 1


def _unquoted(text: bytes) -> str:
    return as_text(text[1:-1] if _is_quoted(text) else text)


def _likeness(text: bytes) -> int:
    """Of two comments that start with the same number, the higher one names the variable."""
    first, *rest = text.split(None, 2)
    if first.rstrip(b".,:") in _COUNTED_THINGS:
        return 0
    return 2 if not rest or rest[0] in _KCONFIG_TYPES or _is_quoted(text) else 1
