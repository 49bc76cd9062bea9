"""The circuit file, which docs/formats.md describes. Loading checks every size and index."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

from .. import _core
from .._methods.elementwise.contraction import Contractor
from .._methods.elementwise.network import Layout, Network
from .._methods.method import UNLIMITED
from .._methods.tables.shapes import Shape
from .._methods.tables.sums import Sum
from .._model import bounds
from .._model.constraints import Constraint, Linear, Parity
from .._model.problem import Problem, unpacked
from .._model.statement import Naming, Statement
from .._query.compiled import Compiled, shown_of
from .._query.product import Product
from .._query.recordings import NegatedRecordings, Recordings
from .._read.circuit_mark import MAGIC, is_marked
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import Options, is_path
from .._runtime.run import Run
from .._runtime.watching import watched
from .._values.answers import Block, Recorded

VERSION = 2  # for constraints, shapes and negation. A circuit without any is saved as version 1

_PREFIX = struct.Struct(f"<{len(MAGIC)}sIQ")  # the magic, the version, and the length of the file
_LENGTH = struct.Struct("<Q")  # of a section
_CHECKSUM_BYTES = 32


def to_bytes(compiled: Compiled) -> bytes:
    import json

    statement, problem = compiled.statement, compiled.recordings.problem
    circuit, blocks = compiled.recordings.main.recorded
    weights = statement.weights
    header = {
        "variables": statement.variables,
        "all_variables": problem.variables,
        "names": sorted(statement.names.items()),
        "aliases": statement.naming.aliases,
        "prefix": statement.naming.prefix,
        "by_first_word": statement.naming.by_first_word,
        "determined": sorted(statement.determined),
        "projection": None if statement.projection is None else sorted(statement.projection),
        "weights": weights and [[one, _quotient(each)] for one, each in sorted(weights.items())],
        "multiplier": _quotient(Fraction(statement.multiplier)),
        "seed": compiled.options.seed,
        "exact": bool(compiled.options.exact),
        "root": circuit.root,
        "blocks": list(map(_described, blocks)),
    }
    if problem.constraints:
        header["constraints"] = list(map(_listed, problem.constraints))
    if is_negated := compiled.recordings.is_negated:
        header["negated"] = True
    networks = (_clauses_of(block.plan) for block in blocks)
    sections = [json.dumps(header).encode(), circuit.gates()]
    sections += map(_clause_text, (problem.clauses, *networks))
    body = b"".join(_LENGTH.pack(len(section)) + section for section in sections)
    has_shapes = any(isinstance(block.plan, Shape) for block in blocks)
    version = VERSION if problem.constraints or has_shapes or is_negated else 1
    content = _PREFIX.pack(MAGIC, version, _PREFIX.size + len(body) + _CHECKSUM_BYTES) + body
    return content + _checksum(content)


def _checksum(content: bytes | memoryview) -> bytes:
    import hashlib

    return hashlib.sha256(content).digest()


def _quotient(number: Fraction) -> str:
    return f"{number.numerator:x}/{number.denominator:x}"


def _listed(constraint: Constraint) -> dict[str, Any]:
    if isinstance(constraint, Parity):
        return {"literals": constraint.literals}
    numbers = (constraint.least, constraint.most, *(own for own, _ in constraint.terms))
    return {"literals": constraint.literals, "numbers": [f"{each:x}" for each in numbers]}


def _described(block: Block) -> dict[str, Any]:
    if isinstance(shape := block.plan, Shape):
        return {
            "joins": list(shape.joins),
            "planned": shape.is_planned,
            "sums": shape.sums,
            "axis": shape.axis,
            "hidden": shape.hidden,
            "literals": block.literals,
        }
    network, order, sliced = block.plan.layout
    return {
        "signs": network.signs,
        "halved": network.halved,
        "order": order,
        "sliced": sliced,
        "literals": block.literals,
    }


def _clauses_of(plan: Shape | Contractor) -> _core.Clauses:
    return plan.clauses if isinstance(plan, Shape) else plan.layout.network.clauses


def _clause_text(clauses: _core.Clauses) -> bytes:
    return "".join(" ".join(map(str, [*each, "0\n"])) for each in unpacked(clauses)).encode()


def load(path: Any, run: Run) -> Compiled:
    if not is_path(path):
        raise InputError(f"expected a path, not {path!r:.40}")
    name = os.fsdecode(path)
    with run.limits.enforced(), run.limits.stage("read"):
        try:
            with open(path, "rb") as file:
                content = file.read(len(MAGIC))
                content += file.read() if is_marked(content) else b""
        except (OSError, ValueError) as error:
            raise InputError(
                f"{name}: cannot be read: {getattr(error, 'strerror', error)}"
            ) from None
        return from_bytes(content, name, run.options, run.limits)


def from_bytes(content: bytes, name: str, options: Options, limits: Limits) -> Compiled:
    if not is_marked(content[: len(MAGIC)]):
        raise InputError(f"{name}: this is no circuit; make one with ranksat compile")
    if len(content) < _PREFIX.size + _CHECKSUM_BYTES:
        raise InputError(f"{name}: the circuit is cut off; copy it again")
    _, version, length = _PREFIX.unpack_from(content)
    checked = memoryview(content)[:-_CHECKSUM_BYTES]
    is_whole = _checksum(checked) == content[-_CHECKSUM_BYTES:]
    if version > VERSION:
        doubt = "" if is_whole else ", unless it is damaged"
        raise InputError(
            f"{name}: the circuit has version {version}{doubt}, and this ranksat reads up to "
            f"{VERSION}; upgrade ranksat"
        )
    if not is_whole:
        cause = "is cut off or damaged" if len(content) < length else "is damaged"
        raise InputError(f"{name}: the circuit {cause}: its checksum is wrong; copy it again")
    try:
        _require(version >= 1 and length == len(content))
        return _parse(_sections(checked[_PREFIX.size :]), name, options, limits)
    except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError, struct.error):
        raise InputError(
            f"{name}: the circuit is damaged: it breaks the format; compile it again"
        ) from None


def _sections(body: memoryview) -> list[bytes]:
    sections = []
    while body:
        (length,) = _LENGTH.unpack_from(body)
        body = body[_LENGTH.size :]
        _require(length <= len(body))
        sections.append(bytes(body[:length]))
        body = body[length:]
    return sections


def _parse(sections: list[bytes], name: str, options: Options, limits: Limits) -> Compiled:
    import json

    text, gates, clause_text, *networks = sections
    header = json.loads(text)
    variables = _within([header["all_variables"]], 0, bounds.VARIABLES)[0]
    statement = _statement(header, _clauses(clause_text, variables), name, limits)
    hidden: frozenset[int] = frozenset()
    if statement.projection is not None:
        hidden = frozenset(range(1, variables + 1)) - statement.projection
    circuit = _core.Circuit([True] * variables)
    circuit.extend(gates)
    circuit.root = header["root"]
    listed = zip(header["blocks"], networks, strict=True)
    blocks = [_block(*each, variables, limits) for each in listed]
    options = options._replace(seed=header["seed"], exact=header["exact"] is True).checked()
    main = Product(Recorded(circuit, blocks), options.cores, limits)
    constraints = [
        _constraint(each, variables) for each in watched(header.get("constraints", ()), limits)
    ]
    problem = Problem(statement.clauses, None, hidden, constraints)
    statement = statement._replace(constraints=constraints)
    kind = NegatedRecordings if header.get("negated") is True else Recordings
    _require(not (kind.is_negated and (hidden or constraints or variables > statement.variables)))
    return Compiled(statement, kind(problem, shown_of(statement), options, main), limits)


def _statement(
    header: dict[str, Any], clauses: _core.Clauses, name: str, limits: Limits
) -> Statement:
    variables = _within([header["variables"]], 0, clauses.variables)[0]
    names = dict(header["names"])
    _within(names, 1, variables)
    _require({str}.issuperset(map(type, names.values())))
    projection = weights = None
    if header["projection"] is not None:
        projection = frozenset(_within(header["projection"], 1, variables))
    if header["weights"] is not None:
        weights = {literal: _fraction(each) for literal, each in watched(header["weights"], limits)}
        _require(all(one and -one in weights for one in _within(weights, -variables, variables)))
    multiplier = _fraction(header["multiplier"])
    return Statement(
        clauses,
        variables,
        weights=weights,
        names=names,
        projection=projection,
        multiplier=multiplier.numerator if multiplier.denominator == 1 else multiplier,
        source=name,
        determined=frozenset(_within(header.get("determined", ()), 1, variables)),
        naming=_naming(header, variables),
    )


def _naming(header: dict[str, Any], variables: int) -> Naming:
    """The first files had none of these keys."""
    aliases, prefix = [tuple(each) for each in header.get("aliases", ())], header.get("prefix", "")
    _require(all(_within((literal for _, literal in aliases), -variables, variables)))
    _require({str}.issuperset(map(type, [prefix, *dict(aliases)])))
    return Naming(aliases, prefix, header.get("by_first_word", True) is True)


def _constraint(listed: dict[str, Any], variables: int) -> Constraint:
    literals = _within(listed["literals"], -variables, variables)
    _require(all(literals) and 0 < len(literals) == len(set(map(abs, literals))))
    if "numbers" not in listed:
        return Parity(tuple(literals))
    least, most, *coefficients = (int(each, 16) for each in listed["numbers"])
    _require(min(coefficients) > 0 and 0 <= least <= most <= sum(coefficients))
    return Linear(tuple(zip(coefficients, literals, strict=True)), least, most)


def _block(described: dict[str, Any], clause_text: bytes, variables: int, limits: Limits) -> Block:
    literals = list(described["literals"])
    _require(all(_within(chain.from_iterable(literals), -variables, variables)))
    _require(literals[::2] == [[-each for each in own] for own in literals[1::2]])
    if "joins" in described:
        return Block(_shape(described, _clauses(clause_text, len(literals) // 2), limits), literals)
    _require(any(literals))
    return Block(_contractor(described, clause_text, len(literals) // 2), literals)


def _contractor(described: dict[str, Any], clause_text: bytes, own_variables: int) -> Contractor:
    order = list(described["order"])
    clauses, signs = _clauses(clause_text, len(order)), _within(described["signs"], -1, 0)
    _require(len(signs) == len(clauses) and own_variables <= len(order))
    halved = _within([described["halved"]], 0, len(order) - own_variables)[0]
    network = Network(clauses, signs, own_variables, halved)
    _require(network.subtracts or not any(signs))
    contractor = Contractor(Layout(network, order, _within([described["sliced"]], 0, 20)[0]))
    _require(contractor.work > 0)  # planning checks the order
    return contractor


def _shape(described: dict[str, Any], clauses: _core.Clauses, limits: Limits) -> Shape:
    """The core checks the tree and the sums."""

    def sum_of(terms: Any, least: int, most: int, is_parity: bool, checks: Any) -> Sum:
        own = Sum(list(map(tuple, terms)), least, most, is_parity, list(map(tuple, checks)))
        _require(len({abs(literal) for _, literal in own.terms}) == len(own.terms))
        return own

    joins, plan = described["joins"], None
    if described["planned"]:
        plan = _core.Plan(clauses, [], joins, limits.meter())
        plan.spare_bytes = limits.allowance()
        plan.plan(UNLIMITED, limits.meter())
    sums = [sum_of(*each) for each in watched(described["sums"], limits)]
    axis = None if described["axis"] is None else sum_of(*described["axis"])
    hidden = _within(described["hidden"], 1, clauses.variables)
    return Shape(clauses, joins, plan, sums, axis, hidden, limits.meter())


def _clauses(text: bytes, variables: int) -> _core.Clauses:
    scanner = _core.Scanner()
    scanner.allow(variables)
    _require(scanner.scan(text, 0)[0] == len(text) and not scanner.open)
    return scanner.clauses


def _fraction(text: object) -> Fraction:
    top, bottom = str(text).split("/")
    return Fraction(int(top, 16), int(bottom, 16))


def _within(values: Iterable[Any], least: int, most: int) -> Sequence[int]:
    listed = list(values)
    _require({int}.issuperset(map(type, listed)))
    _require(not listed or (least <= min(listed) and max(listed) <= most))
    return listed


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError
