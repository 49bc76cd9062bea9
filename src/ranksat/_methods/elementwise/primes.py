"""Large integers as their residues modulo primes of 50 bits, and back."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from operator import mul

from ..._runtime.limits import Limits
from ..._runtime.watching import balanced, watched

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


def at_random() -> int:
    """Any prime of 50 bits, by the system's coins, so that no input can be made to suit it."""
    from random import SystemRandom

    while not _is_prime(candidate := SystemRandom().randrange(2**49 + 1, 2**50, 2)):
        pass
    return candidate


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


def reconstructed(
    residues: Sequence[Sequence[int]], primes: Sequence[int], limits: Limits
) -> list[int]:
    """The integers of least magnitude, from their residues for each of the primes."""
    product: int = balanced(mul, primes, limits)
    totals = [0] * len(residues[0])
    for prime, own in zip(primes, residues, strict=True):
        limits.check_time()
        others = product // prime
        unit = others * pow(others % prime, -1, prime)  # 1 modulo this prime, and 0 for the others
        totals = [
            total + one * unit for total, one in zip(watched(totals, limits), own, strict=True)
        ]
    half = product // 2
    return [(total + half) % product - half for total in watched(totals, limits)]
