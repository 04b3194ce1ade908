"""The ring that all expressions live in, and the field ``K = Q(t, Z)`` of their constants."""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeVar

from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_field
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..support.errors import TooLargeError
from ..support.rings import polynomials
from ..support.sage_types import (
    MPolynomial,
    Polynomial,
    Rational,
    RationalFunction,
    RingElement,
)

#: ``T`` is the unknown of an equation. ``Z`` is algebraic over ``t``, ``U`` over ``t, Z, x``,
#: and ``V`` over ``t, Z, y``.
RING = polynomials("T", "U", "V", "x", "y", "Z", "t")
T, U, V, x, y, Z, t = RING.gens()

#: The exponents of ``T, U, V, x, y`` in a monomial.
Outer = tuple[int, ...]
_Entry = TypeVar("_Entry", bound=RingElement)
#: Up to this many terms, Sage extracts a coefficient quickly.
_FEW_TERMS = 2000
#: Products of terms that one reduction may take.
_WORK = 100_000_000
#: Products in the field of constants that one division may take.
_FIELD_WORK = 100_000


def parts(fraction: RingElement | int) -> tuple[MPolynomial, MPolynomial]:
    """Return the numerator and the denominator, in ``RING``, of a fraction or a polynomial."""
    value = RING.fraction_field()(fraction)
    return value.numerator(), value.denominator()


def put(
    fraction: RingElement | int, values: Mapping[MPolynomial, RingElement | int]
) -> RationalFunction:
    """Return a fraction or a polynomial with ``values``, perhaps fractions, for some variables."""
    top, bottom = (RING.fraction_field()(p.subs(values)) for p in parts(fraction))
    return top / bottom


def swapped(polynomial: MPolynomial) -> MPolynomial:
    """Return ``polynomial`` with ``x`` and ``y`` exchanged, and ``U`` and ``V`` too."""
    return polynomial(T, V, U, y, x, Z, t)


def by_outer(polynomial: MPolynomial) -> dict[Outer, dict[tuple[int, int], Rational]]:
    """Return the coefficients in ``Z, t`` of the monomials in the other variables."""
    result: dict[Outer, dict[tuple[int, int], Rational]] = defaultdict(dict)
    keys = polynomial.exponents(as_ETuples=False)
    for exponents, coefficient in zip(keys, polynomial.coefficients(), strict=True):
        result[exponents[:5]][exponents[5], exponents[6]] = coefficient
    return result


def coefficients_in(polynomial: MPolynomial, variable: MPolynomial) -> list[MPolynomial]:
    """Return the coefficients of the powers of ``variable``, from the constant up."""
    degree = polynomial.degree(variable)
    if polynomial.number_of_terms() <= _FEW_TERMS:
        return [polynomial.coefficient({variable: k}) for k in range(degree + 1)]
    # Sage's coefficient() is quadratic in the number of terms, and Taylor's formula is not.
    result = []
    for k in range(degree + 1):
        result.append(polynomial.subs({variable: 0}))
        polynomial = polynomial.derivative(variable) / (k + 1)
    return result


def from_coefficients(coefficients: list[MPolynomial], variable: MPolynomial) -> MPolynomial:
    """Undo :func:`coefficients_in`."""
    return sum((c * variable**k for k, c in enumerate(coefficients)), RING.zero())


def _size(polynomials: Iterable[RingElement]) -> int:
    return sum(int(p.number_of_terms()) for p in polynomials)


def pseudo_remainder(
    dividend: list[_Entry], divisor: list[_Entry], work: float = _WORK
) -> list[_Entry]:
    """Return the remainder of ``lead^(difference of lengths + 1) * dividend``, as coefficients.

    It is refused once it needs more than ``work`` products of terms.
    """
    *lower, lead = divisor
    rest, scale = dividend[len(dividend) - len(lower) :], lead**0
    if len(dividend) < len(divisor):
        return dividend
    for coefficient in reversed(dividend[: len(dividend) - len(lower)]):
        *rest, top = [coefficient * scale, *rest]
        if work < math.inf:
            work -= _size([lead]) * _size([scale, *rest]) + _size([top]) * _size(lower)
        if work < 0:
            raise TooLargeError("a polynomial is too large to reduce modulo the relations")
        rest = [lead * a - top * b for a, b in zip(rest, lower, strict=True)]
        scale *= lead
    while rest and not rest[-1]:
        rest.pop()
    return rest


class ConstantField:
    """The field ``Q(t, Z)`` of an irreducible relation, as a Sage field.

    It is built over whichever of ``Z`` and ``t`` leaves the lower degree to the other, or
    always over ``t`` with ``over_t``.
    """

    def __init__(self, relation: MPolynomial, over_t: bool = False) -> None:
        self._over_z = not over_t and 0 < relation.degree(t) <= relation.degree(Z)
        self._relation = relation
        self._line = PolynomialRing(QQ, "s")
        (terms,) = by_outer(relation).values()
        coefficients = self._rows(terms)
        self.degree, self._modulus = len(coefficients) - 1, coefficients
        self.field = self._base = self._line.fraction_field()
        if self.degree == 1:
            self._root = -coefficients[0] / coefficients[1]
        else:
            modulus = PolynomialRing(self._base, "r")(coefficients)
            self.field = PolynomialQuotientRing_field(modulus.parent(), modulus.monic(), "r")
            self._root = self.field.gen()

    def _rows(self, terms: dict[tuple[int, int], Rational]) -> list[Polynomial]:
        rows: dict[int, dict[int, Rational]] = defaultdict(dict)
        for key, coefficient in terms.items():
            low, high = key if self._over_z else key[::-1]
            rows[high][low] = coefficient
        return [self._line(rows[k]) for k in range(max(rows) + 1)]

    def split(self, polynomial: MPolynomial) -> dict[Outer, RingElement]:
        """Return the non-zero coefficients of ``polynomial`` as elements of the field."""
        result = {}
        for outer, terms in by_outer(polynomial).items():
            rows = self._rows(terms)
            if self.degree > 1:  # one reduction of polynomials, and few fractions
                divisor, excess = self._modulus, max(0, len(rows) - self.degree)
                scale = divisor[-1] ** excess
                value = self.field(
                    [row / scale for row in pseudo_remainder(rows, divisor, math.inf)]
                )
            else:
                value = self.field.zero()
                for row in reversed(rows):
                    value = value * self._root + self._base(row)
            if value:
                result[outer] = value
        return result

    def is_zero(self, polynomial: MPolynomial) -> bool:
        """Return whether every coefficient of ``polynomial`` is zero in the field."""
        main = t if self._over_z else Z
        rows, divisor = (coefficients_in(p, main) for p in (polynomial, self._relation))
        return not any(pseudo_remainder(rows, divisor))

    def divides(self, divisor: MPolynomial, polynomial: MPolynomial) -> bool:
        """Return whether ``polynomial`` is a multiple of ``divisor`` over the field."""
        rest, lower = self.split(polynomial), self.split(divisor)
        if not lower:
            return not rest
        lead = max(lower)
        unit = ~lower.pop(lead)
        lower = {outer: c * unit for outer, c in lower.items()}
        # The degrees of a product add up, which bounds the quotient.
        room = [max(a) - max(b) for a, b in zip(zip(lead, *rest), zip(lead, *lower), strict=True)]  # noqa: B905
        if math.prod(k + 1 for k in room) * len(lower) > _FIELD_WORK:
            raise TooLargeError("a polynomial is too large to reduce modulo the relations")
        while rest:
            top = max(rest)
            factor, shift = rest.pop(top), [a - b for a, b in zip(top, lead, strict=True)]
            if not all(0 <= k <= most for k, most in zip(shift, room, strict=True)):
                return False
            for outer, c in lower.items():
                key = tuple(a + b for a, b in zip(outer, shift, strict=True))
                if value := rest.pop(key, self.field.zero()) - factor * c:
                    rest[key] = value
        return True

    def constant(self, polynomial: MPolynomial) -> RingElement:
        """Return a polynomial in ``Z, t`` as an element of the field."""
        table = self.split(polynomial)
        if any(map(any, table)):
            raise ValueError("a constant of the tower depends on a variable other than Z and t")
        return sum(table.values(), self.field.zero())

    def join(self, *tables: dict[Outer, RingElement]) -> list[MPolynomial]:
        """Return ``tables`` times one constant, as coprime polynomials over the integers."""
        rows = {
            (index, outer, k): fraction
            for index, part in enumerate(tables)
            for outer, value in part.items()
            for k, fraction in enumerate([value] if self.degree == 1 else value.list())
            if fraction
        }
        common = functools.reduce(
            lambda a, b: a.lcm(b), {f.denominator() for f in rows.values()}, self._line.one()
        )
        cleared = {key: f.numerator() * (common // f.denominator()) for key, f in rows.items()}
        divisor = functools.reduce(lambda a, b: a.gcd(b), cleared.values(), self._line.zero())
        terms: list[dict[Outer, Rational]] = [{} for _ in tables]
        content = QQ.zero()
        for (index, outer, high), row in cleared.items():
            for low, coefficient in (row // divisor).dict().items():
                terms[index][outer + ((low, high) if self._over_z else (high, low))] = coefficient
                content = content.gcd(coefficient)
        return [RING(part) / (content or 1) for part in terms]

    def normalised(self, *polynomials: MPolynomial) -> list[MPolynomial]:
        """Return the polynomials times one constant, with no common factor in the field."""
        tables = [self.split(p) for p in polynomials]
        if self.degree > 1 and tables[-1]:
            unit = ~tables[-1][min(tables[-1])]
            tables = [{outer: c * unit for outer, c in part.items()} for part in tables]
        return self.join(*tables)

    def listed(self, polynomial: MPolynomial, variable: MPolynomial) -> list[RingElement]:
        """Return the coefficients of a polynomial in ``variable`` alone, in the field."""
        return [self.constant(row) for row in coefficients_in(polynomial, variable)]

    def unlisted(self, variable: MPolynomial, *lists: list[RingElement]) -> list[MPolynomial]:
        """Undo :meth:`listed` for each list, up to one constant factor."""
        unit = tuple(variable.degrees())[:5]
        return self.join(
            *({tuple(k * e for e in unit): c for k, c in enumerate(row) if c} for row in lists)
        )


@functools.lru_cache(maxsize=64)
def constant_field(relation: MPolynomial) -> ConstantField:
    """Return the field of an irreducible relation between ``Z`` and ``t``."""
    return ConstantField(relation)
