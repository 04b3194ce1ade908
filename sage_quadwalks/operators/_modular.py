"""The primes that modular methods use, and residues modulo them."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ..support.sage_types import Rational, Ring


@functools.cache
def _prime_below(bound: int) -> int:
    return int(ZZ(bound).previous_prime())


def primes() -> Iterator[int]:
    """Yield the primes below ``2^31``, downwards. They are the quickest for the approximation."""
    prime = 2**31
    while True:
        prime = _prime_below(prime)
        yield prime


@functools.lru_cache(maxsize=512)
def prime_field(prime: int) -> Ring:
    """Return ``GF(prime)``."""
    return GF(prime)


@functools.lru_cache(maxsize=64)
def polynomials_modulo(prime: int) -> Ring:
    """Return ``GF(prime)[t]``. Sage forgets a ring that nobody holds, and builds it slowly."""
    return prime_field(prime)["t"]


def residues(numbers: Sequence[Rational], prime: int) -> list[int]:
    """Return rational ``numbers`` modulo a prime; ``ZeroDivisionError`` if one has no residue."""
    modulus = ZZ(prime)
    return [int(number % modulus) for number in numbers]
