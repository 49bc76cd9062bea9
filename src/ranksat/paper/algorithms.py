"""Algorithm 3.6 for #SAT and Algorithm 4.3 for Max-SAT: one recurrence with two arithmetics.

A table maps a shape (Σ+, Σ-, Π+, Π-) to its entry, and leaves out the entries of step 1: zero
for #SAT, ∞ for Max-SAT. The comments name the paper's steps.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import product
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from .._runtime.errors import LimitError
from .gf2 import ZERO, Subspace, is_orthogonal, span, subspace_count, subspaces
from .parse_tree import Composition, SignedParseTree

Entry = TypeVar("Entry")
Shape: TypeAlias = tuple[Subspace, Subspace, Subspace, Subspace]
Check: TypeAlias = Callable[[], object]

MOST_STEPS = 10**8
_LABEL_1 = 0b1


class Arithmetic(NamedTuple, Generic[Entry]):
    add: Callable[[Entry, Entry], Entry]
    multiply: Callable[[Entry, Entry], Entry]
    one: Entry
    literal: Callable[[int], Entry]
    falsified: Callable[[int], Entry | None]  # by the clause's index


def count_models(
    tree: SignedParseTree,
    variables: int,
    weights: Mapping[int, Fraction] | None = None,
    check: Check = bool,
) -> Fraction | int | None:
    """Algorithm 3.6. In step 2b a literal counts its weight, if it has one, in place of 1.

    None means that there is no model.
    """
    counting = Arithmetic[Fraction | int](
        operator.add, operator.mul, 1, lambda one: (weights or {}).get(one, 1), lambda _: None
    )
    return _process(tree, variables, counting, check)


def least_defect(
    tree: SignedParseTree, variables: int, costs: Sequence[int | None], check: Check = bool
) -> tuple[int, tuple[int, ...]] | None:
    """Algorithm 4.3. A clause's defect is its cost, or ∞ if it is hard.

    Beside the least defect, an entry holds the true variables of an assignment that has it.
    """

    def defect(clause: int) -> tuple[int, tuple[int, ...]] | None:
        cost = costs[clause]
        return None if cost is None else (cost, ())

    minimising = Arithmetic[tuple[int, tuple[int, ...]]](
        min,
        lambda x, y: (x[0] + y[0], x[1] + y[1]),
        (0, ()),
        lambda one: (0, (one,) if one > 0 else ()),
        defect,
    )
    return _process(tree, variables, minimising, check)


def require_narrow(labels: Sequence[tuple[int, int]], joins: Sequence[tuple[int, int]]) -> None:
    """Refuse a tree whose nodes, with these numbers of (+, -) labels, would take too long."""
    pairs = [subspace_count(min(plus, 9)) * subspace_count(min(minus, 9)) for plus, minus in labels]
    first = len(labels) - len(joins)
    if sum(pairs[x] * pairs[y] * pairs[z] for z, (x, y) in enumerate(joins, first)) > MOST_STEPS:
        plus, minus = map(max, zip(*labels, strict=True))
        raise LimitError(
            f"the tree has (t+, t-) = ({plus}, {minus}), so the paper's joins would loop over more "
            f"than {MOST_STEPS:,} 6-tuples of subspaces; use the engine 'rank'"
        )


def _process(
    tree: SignedParseTree, variables: int, arithmetic: Arithmetic[Entry], check: Check
) -> Entry | None:
    leaves = tree.positive.leaves
    if not leaves:
        return arithmetic.one
    tables: dict[int, dict[Shape, Entry]] = {}

    def take(node: int) -> dict[Shape, Entry]:
        if node < variables:
            return _variable_leaf(node + 1, arithmetic)
        return _clause_leaf(node - variables, arithmetic) if node < leaves else tables.pop(node)

    # Step 2: from the leaves to the root.
    both = zip(tree.positive.compositions, tree.negative.compositions, strict=True)
    for z, (plus, minus) in enumerate(both, leaves):
        tables[z] = _join(take(plus.left), take(plus.right), plus, minus, arithmetic, check)
    # Step 3: the root's entries that expect nothing.
    entries = [entry for shape, entry in take(2 * leaves - 2).items() if shape[2:] == (ZERO, ZERO)]
    return reduce(arithmetic.add, entries) if entries else None


def _clause_leaf(clause: int, arithmetic: Arithmetic[Entry]) -> dict[Shape, Entry]:
    """Step 2a."""
    table: dict[Shape, Entry] = {}
    for pi_plus, pi_minus in product(subspaces(1), repeat=2):
        is_expected = not (is_orthogonal(_LABEL_1, pi_plus) and is_orthogonal(_LABEL_1, pi_minus))
        entry = arithmetic.one if is_expected else arithmetic.falsified(clause)
        if entry is not None:
            table[ZERO, ZERO, pi_plus, pi_minus] = entry
    return table


def _variable_leaf(variable: int, arithmetic: Arithmetic[Entry]) -> dict[Shape, Entry]:
    """Step 2b."""
    table: dict[Shape, Entry] = {}
    for pi_plus, pi_minus in product(subspaces(1), repeat=2):
        table[span([_LABEL_1]), ZERO, pi_plus, pi_minus] = arithmetic.literal(variable)
        table[ZERO, span([_LABEL_1]), pi_plus, pi_minus] = arithmetic.literal(-variable)
    return table


def _determined(
    at_z: Composition, sigma_x: Subspace, sigma_y: Subspace, pi_z: Subspace
) -> tuple[Subspace, Subspace, Subspace]:
    """The three conditions of step 2c, for one sign: they determine Σ_z, Π_x and Π_y."""
    g, f1, f2 = at_z.g, at_z.f1, at_z.f2
    sigma_z = span([f1(each) for each in sigma_x] + [f2(each) for each in sigma_y])
    pi_x = span([f1.transposed(each) for each in pi_z] + [g(each) for each in sigma_y])
    pi_y = span([f2.transposed(each) for each in pi_z] + [g.transposed(each) for each in sigma_x])
    return sigma_z, pi_x, pi_y


def _join(
    table_x: dict[Shape, Entry],
    table_y: dict[Shape, Entry],
    plus: Composition,
    minus: Composition,
    arithmetic: Arithmetic[Entry],
    check: Check,
) -> dict[Shape, Entry]:
    """Step 2c, as the proof runs it: loop over six subspaces, and compute the other six."""
    determined = cache(_determined)
    table_z: dict[Shape, Entry] = {}
    for sigma_x, sigma_y in product({s[:2] for s in table_x}, {s[:2] for s in table_y}):
        check()
        for pi_z in product(subspaces(plus.labels), subspaces(minus.labels)):
            sigma_z, pi_x, pi_y = zip(
                determined(plus, sigma_x[0], sigma_y[0], pi_z[0]),
                determined(minus, sigma_x[1], sigma_y[1], pi_z[1]),
                strict=True,
            )
            x, y = table_x.get((*sigma_x, *pi_x)), table_y.get((*sigma_y, *pi_y))
            if x is not None and y is not None:
                shape, term = (*sigma_z, *pi_z), arithmetic.multiply(x, y)
                table_z[shape] = arithmetic.add(table_z[shape], term) if shape in table_z else term
    return table_z
