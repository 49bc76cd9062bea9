"""All that the files of a model define, and how a name is found among it."""

from collections.abc import Sequence

from ..._runtime.watching import popped
from ..document import shown
from ..markup import Element

EVENTS = ("gate", "basic-event", "house-event")
NOTES = ("label", "attributes")

_KINDS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter")}
_CONTAINERS = ("define-fault-tree", "define-component")
_EVENT_TREES = ("define-event-tree", "define-initiating-event", "define-rule")
_REFUSED = {
    "define-substitution": "substitutions",
    "define-alignment": "alignments",
    "define-extern-library": "external functions",
    "define-extern-function": "external functions",
}
_LONGEST_PATH = 10_000  # characters


class Definition:
    """`scope` is the path of its container, with a last dot. A private name starts with that."""

    __slots__ = ("element", "group", "kind", "name", "scope")

    def __init__(self, kind: str, name: str, scope: str, element: Element) -> None:
        self.kind, self.name, self.scope, self.element = kind, name, scope, element
        self.group: Group | None = None

    def body(self, *counts: int) -> list[Element]:
        return self.element.operands(*counts, without=NOTES)


class Group:
    """A common-cause group, which defines its members."""

    def __init__(self, element: Element, scope: str, members: list[Definition]) -> None:
        self.element, self.scope, self.members = element, scope, members


class Definitions:
    def __init__(self, roots: Sequence[Element]) -> None:
        self.gates: list[Definition] = []
        # Each is keyed by whether it is a parameter, as those have names of their own.
        self._public: dict[tuple[bool, str], Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        for root in roots:
            self._read(root)

    def find(self, name: str, kinds: Sequence[str], scope: str = "") -> Definition | None:
        """In the container itself, then among the public names, then as a whole path."""
        is_parameter = kinds[0] == "parameter"
        for table, key in (
            (self._by_path, scope + name),
            (self._public, name),
            (self._by_path, name),
        ):
            found = table.get((is_parameter, key))
            if found and found.kind in kinds:
                return found
        return None

    def referred_to(self, reference: Element, scope: str) -> Definition:
        kind = (
            reference.attributes.get("type", "event") if reference.tag == "event" else reference.tag
        )
        if reference.children:
            raise reference.children[0].unexpected(f"nothing inside <{reference.tag}>")
        name = reference["name"]
        if found := self.find(name, EVENTS if kind == "event" else (kind,), scope):
            return found
        other = self.find(name, EVENTS, scope)
        cure = f"it is a {other.kind}" if other else "give the file that has it too"
        raise reference.error(f"no {kind[:80]} named {shown(name)} is defined; {cure}")

    def _read(self, root: Element) -> None:
        pending = [(element, "", False) for element in reversed(root.children)]
        passed_over = []
        for element, scope, is_private in popped(pending, root.document.limits):
            tag = element.tag
            if "role" in element.attributes:
                is_private = _is_private(element)
            if tag in _KINDS:
                self._define(_KINDS[tag], element, scope, is_private)
            elif tag in _CONTAINERS or tag == "model-data":
                inner = scope if tag == "model-data" else f"{scope}{element['name']}."
                if len(inner) > _LONGEST_PATH:
                    raise element.error(f"the path is past the limit of {_LONGEST_PATH} characters")
                pending += [(child, inner, is_private) for child in reversed(element.children)]
            elif tag == "define-CCF-group":
                self._define_group(element, scope, is_private)
            elif tag in _EVENT_TREES:
                passed_over.append(element)
            elif tag in _REFUSED:
                raise element.error(f"{_REFUSED[tag]} are not supported, and change the answer")
            elif tag not in NOTES:
                raise element.unexpected("a definition")
        if passed_over:
            message = "event trees are passed over; the answer is for the fault tree alone"
            root.document.warn(message, passed_over[0].line)

    def _define(self, kind: str, element: Element, scope: str, is_private: bool) -> Definition:
        name = element["name"]
        definition = Definition(kind, scope + name if is_private else name, scope, element)
        places = [(self._by_path, scope + name), (self._public, definition.name)]
        for table, key in places:
            first = table.setdefault((kind == "parameter", key), definition)
            if first is not definition:
                place = f"{first.element.document.name}:{first.element.line}"
                raise element.error(f"{shown(name)} is defined twice; the first is at {place}")
        if kind == "gate":
            self.gates.append(definition)
        return definition

    def _define_group(self, element: Element, scope: str, is_private: bool) -> None:
        group = Group(element, scope, [])
        for part in element.children:
            for member in part.children if part.tag == "members" else ():
                if member.tag != "basic-event":
                    raise member.unexpected("a <basic-event>")
                group.members.append(self._define(member.tag, member, scope, is_private))
                group.members[-1].group = group


def _is_private(element: Element) -> bool:
    role = element["role"].strip()
    if role not in ("private", "public"):
        raise element.error(f"the role is {shown(role)}; write private or public")
    return role == "private"
