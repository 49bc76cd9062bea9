"""Linear algebra over GF(2). A vector is an integer whose bit i stands for the label i + 1."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple, TypeAlias

Subspace: TypeAlias = tuple[int, ...]  # its reduced echelon basis, so equal subspaces are equal

ZERO: Subspace = ()


def dot(one: int, other: int) -> int:
    return (one & other).bit_count() % 2


def span(vectors: Iterable[int]) -> Subspace:
    """⟨X⟩, the subspace that the vectors generate."""
    basis: list[int] = []
    for vector in vectors:
        for known in basis:
            vector = min(vector, vector ^ known)
        if vector:
            basis = [*(min(known, known ^ vector) for known in basis), vector]
    return tuple(sorted(basis))


def is_orthogonal(vector: int, subspace: Subspace) -> bool:
    return not any(dot(vector, other) for other in subspace)


@cache
def subspaces(dimension: int) -> tuple[Subspace, ...]:
    """All subspaces of GF(2)^dimension."""
    found = {ZERO}
    for _ in range(dimension):
        found |= {span((*known, vector)) for known in found for vector in range(2**dimension)}
    return tuple(sorted(found))


def subspace_count(dimension: int) -> int:
    """S(t) of Lemma 3.3, by the recurrence of Goldman and Rota."""
    previous, current = 0, 1
    for smaller in range(dimension):
        previous, current = current, 2 * current + ((1 << smaller) - 1) * previous
    return current


class Relabeling(NamedTuple):
    """A linear map, by the image of each label: the rows of the paper's matrix R_f.

    Labels that a node does not use are left out, so the matrix need not be square.
    """

    rows: tuple[int, ...]

    def __call__(self, vector: int) -> int:
        image = 0
        for label, row in enumerate(self.rows):
            if vector >> label & 1:
                image ^= row
        return image

    def transposed(self, vector: int) -> int:
        return sum(dot(vector, row) << label for label, row in enumerate(self.rows))
