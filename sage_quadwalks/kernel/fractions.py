"""One spelling for a fraction of multivariate polynomials, which Sage reduces only up to scale."""

from __future__ import annotations

from math import gcd, lcm
from typing import Any

from sage.rings.rational_field import QQ

from ..support.sage_types import MPolynomial, Rational, RationalFunction


def content(*polynomials: MPolynomial) -> Rational:
    """Return the positive gcd of the coefficients of polynomials over the rationals."""
    numbers = [c for p in polynomials for c in p.coefficients()]
    return QQ(gcd(*(c.numerator() for c in numbers))) / lcm(*(c.denominator() for c in numbers))


def tidy(fraction: Any) -> RationalFunction:
    """Return the same fraction with coprime integer coefficients, or else a monic denominator."""
    above, below = fraction.numerator(), fraction.denominator()
    scale = below.lc()
    if below.base_ring() is QQ:
        scale = scale.sign() * content(above, below)
    return fraction.parent()(above / scale, below / scale)


def variables(fraction: RationalFunction) -> set[MPolynomial]:
    """Return the variables on which a fraction depends."""
    return {*fraction.numerator().variables(), *fraction.denominator().variables()}
