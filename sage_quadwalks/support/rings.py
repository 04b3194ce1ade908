"""The Sage parents that results live in, so that every layer builds the same ones."""

from __future__ import annotations

import functools

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .sage_types import Ring


@functools.lru_cache(maxsize=64)
def polynomials(*names: str, base: Ring = QQ) -> Ring:
    """Return the multivariate polynomial ring in ``names``, even for one name."""
    return PolynomialRing(base, len(names), names)


def equation_ring(*variables: str) -> Ring:
    """Return the ring of minimal polynomials: ``QQ[T, t]`` and the free ``variables``."""
    return polynomials("T", "t", *variables)
