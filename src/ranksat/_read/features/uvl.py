"""The Universal Variability Language: its sections, and its tree of features and groups."""

from collections.abc import Iterator, Sequence

from ..._model.statement import Statement
from ..._runtime.errors import InputError
from ..._runtime.watching import watched
from ..document import Document, shown
from .model import FeatureModel
from .uvl_constraints import Constraints
from .uvl_syntax import Line, lines, name_in, words

_SECTIONS = ("include", "features", "constraints")
_GROUPS = ("mandatory", "optional", "or", "alternative")
_TYPES = ("Integer", "Real", "String")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class _Open:
    """A feature, or a group of that feature, whose children may still follow."""

    def __init__(self, line: Line, feature: int | None, is_group: bool) -> None:
        self.line, self.feature, self.is_group = line, feature, is_group
        self.children: list[int] = []
        self.inner_indentation: int | None = None


def read_uvl(document: Document) -> Statement:
    return _Reader(document).statement()


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._model = FeatureModel(document)
        self._attached: list[tuple[Sequence[str], int]] = []  # the constraints among attributes

    def statement(self) -> Statement:
        sections = self._sections()
        if not sections.get("features"):
            raise self._document.error("the model has no feature; expected them under features", 1)
        self._read_tree(sections["features"])
        constraints = Constraints(self._model, self._document)
        for found, number in watched(self._attached, self._document.limits):
            constraints.add_words(found, number)
        for line in watched(sections.get("constraints", ()), self._document.limits):
            constraints.add_text(line.text, line.number)
        return self._model.statement()

    def _error(self, message: str, line: Line) -> InputError:
        return self._document.error(message, line.number)

    def _sections(self) -> dict[str, list[Line]]:
        """The lines under each heading. A heading is indented no further than the first line."""
        sections: dict[str, list[Line]] = {}
        current, margin = None, None
        for line in lines(self._document):
            margin = line.indentation if margin is None else margin
            if line.indentation > margin and current is not None:
                current.append(line)
            elif line.text.split()[0] == "namespace" and not sections:
                current = None
            elif line.text.split()[0] == "imports":
                raise self._error("imports are not supported; merge the models into one", line)
            elif line.text in sections:
                raise self._error(f"this is a second section of {line.text}; join them", line)
            elif line.text in _SECTIONS:
                current, margin = sections.setdefault(line.text, []), line.indentation
            else:
                message = f"expected features or constraints, not {shown(line.text)}"
                raise self._error(f"{message}; indent what belongs to a section", line)
        for line in sections.get("include", ()):
            if not line.text.startswith(("Boolean", "Arithmetic", "Type")):
                raise self._error(f"expected a language level, not {shown(line.text)}", line)
        return sections

    def _read_tree(self, tree: list[Line]) -> None:
        path = [_Open(Line(0, -1, "optional"), None, is_group=True)]
        for line in watched(tree, self._document.limits):
            while line.indentation <= path[-1].line.indentation:
                self._close(path.pop())
            above = path[-1]
            if above.inner_indentation not in (None, line.indentation):
                raise self._error("the indentation matches that of no line above", line)
            above.inner_indentation = line.indentation
            if above.is_group:
                feature = self._model.add_feature(self._name(line), above.feature, line.number)
                above.children.append(feature)
                path.append(_Open(line, feature, is_group=False))
            else:
                self._bounds(line, 0)  # so that a fault is found at its own line
                path.append(_Open(line, above.feature, is_group=True))
        while path:
            self._close(path.pop())

    def _close(self, entry: _Open) -> None:
        if entry.is_group and entry.feature is not None:
            if not entry.children:
                raise self._error("the group is empty; indent its features under it", entry.line)
            least, most = self._bounds(entry.line, len(entry.children))
            self._model.add_group(entry.feature, entry.children, least, most)

    def _bounds(self, line: Line, size: int) -> tuple[int, int]:
        """How many features a group of this size asks for, at least and at most."""
        if line.text in _GROUPS:
            return ((size, size), (0, size), (1, size), (1, 1))[_GROUPS.index(line.text)]
        text = "".join(line.text.split())
        least, dots, most = text[1:-1].partition("..")
        numbers = [least] if not dots or most == "*" else [least, most]
        if text[0] + text[-1] != "[]" or not all(n.isdecimal() and len(n) < 19 for n in numbers):
            expected = "mandatory, optional, or, alternative, or a range such as [1..3]"
            raise self._error(f"expected {expected}, not {shown(line.text)}", line)
        if int(least) > int(numbers[-1]):
            raise self._error(f"the range {text} is empty; put the smaller number first", line)
        return int(least), size if most == "*" else int(numbers[-1])

    def _name(self, line: Line) -> str:
        """Reads the line of a feature."""
        if line.text.isidentifier() and line.text not in _GROUPS:
            return line.text
        found = words(line.text)
        if found[1:] and name_in(found[1]) and found[1] != "cardinality":
            if found[0] in _TYPES:
                raise self._error(f"typed features are not supported: {shown(line.text)}", line)
            found = found[1:] if found[0] == "Boolean" else found
        first, *rest = found
        name = name_in(first)
        if name is None or first in _GROUPS:
            raise self._error(f"expected a feature, not {shown(line.text)}", line)
        if rest[:1] == ["cardinality"]:
            raise self._error(f"the feature cardinality of {shown(name)} is not supported", line)
        if rest and (rest[0], rest[-1]) != ("{", "}"):
            cure = 'put a name with spaces or signs in "quotes"'
            raise self._error(f"expected one feature, not {shown(line.text)}; {cure}", line)
        if rest:
            self._read_attributes(rest[1:-1], line)
        return name

    def _read_attributes(self, found: Sequence[str], line: Line) -> None:
        """Of all attributes, only constraints mean something."""
        if "constraint" not in found and "constraints" not in found:
            return
        for key, *value in self._items(found, line):
            if key == "constraint":
                self._attached.append((value, line.number))
            elif key == "constraints" and value[:1] + value[-1:] == ["[", "]"]:
                self._attached += ((each, line.number) for each in self._items(value[1:-1], line))
            elif {"constraint", "constraints"} & {key, *value}:
                form = "{constraint A => B} or {constraints [A, B]}"
                raise self._error(f"a feature's constraints must have the form {form}", line)

    def _items(self, found: Sequence[str], line: Line) -> Iterator[Sequence[str]]:
        """The runs of words between the commas that are outside all brackets."""
        awaited: list[str] = []
        start = 0
        for at, word in enumerate([*found, ","]):
            if word in _CLOSING:
                awaited.append(_CLOSING[word])
            elif word in _CLOSING.values() and (not awaited or awaited.pop() != word):
                raise self._error(f"the bracket {word} closes nothing", line)
            elif word == "," and not awaited:
                if at > start:
                    yield found[start:at]
                start = at + 1
        if awaited:
            raise self._error(f"expected {awaited[-1]} among the attributes", line)
