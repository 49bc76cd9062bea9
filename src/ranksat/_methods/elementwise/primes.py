"""Large integers as their residues modulo primes of 50 bits, and back."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence

from ..._runtime.limits import Limits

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


def reconstruction(primes: Sequence[int], limits: Limits) -> Callable[[Sequence[int]], int]:
    """From residues to the integer of least magnitude that has them: Chinese remaindering."""
    product, inverses = 1, []
    for prime in primes:  # Garner's way: each prime corrects the number by a multiple of the others
        limits.check_time()
        inverses.append(pow(product % prime, -1, prime))
        product *= prime

    def reconstruct(residues: Sequence[int]) -> int:
        total, modulus = 0, 1
        for residue, inverse, prime in zip(residues, inverses, primes, strict=True):
            limits.check_time()
            total += (residue - total % prime) * inverse % prime * modulus
            modulus *= prime
        return total - product if 2 * total > product else total

    return reconstruct
