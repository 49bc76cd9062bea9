"""XML as a tree of elements that know their lines. Nothing is fetched, and no entity expanded."""

from __future__ import annotations

import pyexpat
import re
from collections.abc import Collection

from .._runtime.errors import InputError
from .document import Document, shown

MOST_DEPTH = 100_000  # of elements inside each other

FEATURE_MODELS = ("featureModel", "extendedFeatureModel")
FAULT_TREES = ("opsa-mef", "open-psa")

_PIECE = 2**18  # characters between two checks of the limits
_WITH_TEXT = "var"  # the one element whose text means something


class Element:
    __slots__ = ("attributes", "children", "document", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], document: Document, line: int) -> None:
        self.tag, self.attributes = tag, attributes
        self.document, self.line = document, line
        self.children: list[Element] = []
        self.text = ""

    def __getitem__(self, attribute: str) -> str:
        if not self.attributes.get(attribute):
            raise self.error(f"<{self.tag}> needs the attribute '{attribute}'")
        return self.attributes[attribute]

    def flag(self, attribute: str) -> bool:
        """An attribute that is true or false."""
        value = self[attribute].strip().lower()
        if value not in ("true", "false", "1", "0"):
            raise self.error(f"'{attribute}' is {shown(value)}; write true or false")
        return value in ("true", "1")

    def whole_number(self, attribute: str) -> int:
        digits = self[attribute].strip().removeprefix("+")
        if not digits.isdecimal() or len(digits) > 18:
            raise self.error(f"'{attribute}' is {shown(digits)}; write a whole number from 0 up")
        return int(digits)

    def operands(self, *counts: int, without: Collection[str] = ()) -> list[Element]:
        """The children but for some tags. There must be one of these numbers of them."""
        found = [child for child in self.children if child.tag not in without]
        if len(found) not in counts:
            expected = " or ".join(map(str, counts))
            raise self.error(f"<{self.tag}> holds {len(found)} elements, but takes {expected}")
        return found

    def error(self, message: str) -> InputError:
        return self.document.error(message, self.line)

    def unexpected(self, expected: str) -> InputError:
        if self.tag.rpartition(":")[2] == "include":
            return self.error("XInclude is not supported; remove it, and give all the files")
        return self.error(f"expected {expected}, not <{self.tag[:80]}>")


def parse(document: Document) -> Element:
    """The root, which is that of a feature model or of a fault tree."""
    return _Parser(document).root()


class _Parser:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._text = document.text.lstrip()  # XML allows nothing before its declaration
        self._lines_before = document.text.count("\n", 0, len(document.text) - len(self._text))
        self._open = [Element("", {}, document, 0)]
        self._expat = expat = pyexpat.ParserCreate("utf-8")
        expat.buffer_text = True
        expat.StartElementHandler = self._start_root
        expat.EndElementHandler = self._end
        expat.StartDoctypeDeclHandler = self._refuse_references
        expat.EntityDeclHandler = self._refuse_entity

    def root(self) -> Element:
        try:
            for start in range(0, len(self._text), _PIECE):
                self._document.limits.check()
                self._expat.Parse(self._text[start : start + _PIECE], False)
            self._finish()
        except pyexpat.ExpatError as error:
            message = f"the XML is damaged: {pyexpat.ErrorString(error.code)}"
            raise self._document.error(message, self._lines_before + error.lineno) from None
        return self._open[0].children[0]

    def _finish(self) -> None:
        try:
            self._expat.Parse("", True)
        except pyexpat.ExpatError:
            inside = f" inside <{self._open[-1].tag[:80]}>" if self._open[1:] else " too early"
            raise self._error(f"the XML ends{inside}; is the file cut off?") from None

    def _error(self, message: str) -> InputError:
        return self._document.error(message, self._lines_before + self._expat.CurrentLineNumber)

    def _start_root(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "feature_model":
            raise self._error("this is SXFM, which is not read; save it as UVL or FeatureIDE's XML")
        if tag not in FEATURE_MODELS + FAULT_TREES:
            raise self._error(f"this XML is a <{tag[:80]}>; expected <featureModel> or <opsa-mef>")
        self._expat.StartElementHandler = self._start
        if tag in FEATURE_MODELS:
            self._expat.CharacterDataHandler = self._characters
        self._start(tag, attributes)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        line = self._lines_before + self._expat.CurrentLineNumber
        element = Element(tag, attributes, self._document, line)
        if len(self._open) > MOST_DEPTH:
            raise element.error(f"the depth of the XML is past the limit of {MOST_DEPTH}")
        self._open[-1].children.append(element)
        self._open.append(element)

    def _end(self, _: str) -> None:
        self._open.pop()

    def _characters(self, text: str) -> None:
        if self._open[-1].tag == _WITH_TEXT:
            self._open[-1].text += text

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(f"the XML declares the entity {shown(name)}; write its text in its place")

    def _refuse_references(self, _: str, outside: str | None, *__: object) -> None:
        """Expat drops an unknown entity in silence, if a file outside might declare it."""
        found = outside and re.search(r"&(?!(?:amp|lt|gt|quot|apos);)[\w.:-]+;", self._text)
        if found:
            line = self._lines_before + self._text.count("\n", 0, found.start()) + 1
            message = f"the XML uses the entity {shown(found[0])}; write its text in its place"
            raise self._document.error(message, line)
