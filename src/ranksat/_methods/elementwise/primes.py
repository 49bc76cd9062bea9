"""Large integers as their residues modulo primes of 50 bits, and back."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence

_BITS = 49.99  # that each prime contributes, at least
_SMALL = math.prod((3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73))
_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # decide every number below 3e18 (Jiang and Deng)

_known: list[int] = []
_lock = threading.Lock()


def how_many(bits: float) -> int:
    """The primes that tell apart all integers up to 2^bits in magnitude."""
    return int((max(bits, 0) + 2) / _BITS) + 1


def largest(count: int) -> list[int]:
    """The largest primes below 2^50."""
    with _lock:
        candidate = _known[-1] if _known else 2**50 + 1
        while len(_known) < count:
            candidate -= 2
            if math.gcd(candidate, _SMALL) == 1 and _is_prime(candidate):
                _known.append(candidate)
        return _known[:count]


def _is_prime(odd: int) -> bool:
    """Miller and Rabin's test."""
    twos = ((odd - 1) & (1 - odd)).bit_length() - 1
    for witness in _WITNESSES:
        powers = [pow(witness, (odd - 1) >> twos, odd)]
        for _ in range(twos - 1):
            powers.append(powers[-1] ** 2 % odd)
        if powers[0] != 1 and odd - 1 not in powers:
            return False
    return True


def reconstruction(primes: Sequence[int]) -> Callable[[Sequence[int]], int]:
    """From residues to the integer of least magnitude that has them: Chinese remaindering."""
    product = math.prod(primes)
    others = [product // prime for prime in primes]
    inverses = [pow(rest, -1, prime) for rest, prime in zip(others, primes, strict=True)]

    def reconstruct(residues: Sequence[int]) -> int:
        terms = zip(residues, inverses, primes, others, strict=True)
        total = sum(residue * inverse % prime * rest for residue, inverse, prime, rest in terms)
        return (total + product // 2) % product - product // 2

    return reconstruct
