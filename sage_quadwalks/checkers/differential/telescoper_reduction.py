"""Check how the derivatives in ``t`` of ``f / sqrt(Delta)`` reduce modulo derivatives in ``x``.

The data give a polynomial ``D``, and reduce ``f / sqrt(Delta)`` and the ``t``-derivative of
each ``e_i = x^i / (D sqrt(Delta))`` to a combination of the ``e_i``. All higher derivatives
then follow by arithmetic on vectors over ``QQ(t)``. A rational function has ``Delta = 1``.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from sage.arith.functions import lcm
from sage.rings.rational_field import QQ

from ...certificates.data import fields, read_list, read_polynomial, require
from ...operators import primitive
from ...support.prose import Math, Prose, formula
from ...support.rings import polynomials
from ...support.sage_types import MPolynomial, Polynomial, RationalFunction, RingElement

#: The largest degree of ``D``, and the largest order of an operator.
SIZE = 30
#: The largest degree in ``x`` or in ``t`` of a polynomial in a reduction.
DEGREE = 600

#: Numerators in ``QQ[t]`` and their common denominator.
Vector = tuple[list[Polynomial], Polynomial]


def in_x(polynomial: MPolynomial, size: int = 0) -> list[Polynomial]:
    """Return the coefficients in ``QQ[t]`` of a polynomial in ``x, t``: at least ``size``."""
    height, width = polynomial.degrees()
    rows = [[QQ.zero()] * (width + 1) for _ in range(max(size, height + 1))]
    for (i, k), c in zip(polynomial.exponents(False), polynomial.coefficients(), strict=True):
        rows[i][k] = c
    return list(map(QQ["t"], rows))


def named(name: str, value: RingElement, tex: str | None = None) -> Prose:
    """Return ``name = value`` for a value that is too large to render until it is shown."""
    return Prose("{} = {}", Math(name, tex or name), value)


@dataclass(frozen=True)
class System:
    """The coordinates ``start`` of a form, and ``rows[i]`` of the ``t``-derivative of ``e_i``."""

    start: Vector
    rows: list[Vector]

    def derivatives(self) -> Iterator[Vector]:
        """Yield the coordinates of the form and of its successive derivatives in ``t``."""
        ring = self.start[1].parent()  # ``t``, and perhaps a parameter
        t = ring.gen(0)
        scale = lcm([ring.one(), *(below for _, below in self.rows)])
        require(scale.degree() <= DEGREE, f"the scales of a connection pass the degree {DEGREE}")
        columns = list(zip(*([c * (scale // q) for c in row] for row, q in self.rows), strict=True))
        entries, below = self.start
        while True:
            yield entries, below
            slope = below.derivative(t)
            common = below.gcd(slope)
            simple, slope = below // common, slope // common
            *entries, below = primitive(
                [
                    scale * (simple * a.derivative(t) - slope * a)
                    + simple * sum(b * m for b, m in zip(entries, column, strict=True))
                    for a, column in zip(entries, columns, strict=True)
                ]
                + [scale * simple * below]
            )

    def apply(self, operator: list[Polynomial]) -> Vector:
        """Return the coordinates of the image of the form under an operator in ``Dt``."""
        vectors = list(islice(self.derivatives(), len(operator)))
        below = lcm([q for _, q in vectors])
        factors = [c * (below // q) for c, (_, q) in zip(operator, vectors, strict=True)]
        return [
            below.parent().sum(
                c * entries[i] for c, (entries, _) in zip(factors, vectors, strict=True)
            )
            for i in range(len(self.rows))
        ], below


@dataclass(frozen=True)
class Connection(System):
    """The system of the forms ``e_i``, whose denominator holds the polynomial ``poles``."""

    poles: MPolynomial

    def explain(self, form: Math, root: Math) -> Prose:
        """Return the sentence for ``form``, whose forms ``e_i`` have the denominator ``root``."""
        return Prose(
            "With {}, consider the forms {} for {}. The certificate writes {}, and the "
            "t-derivative of each form, as a combination of the forms over the rational functions "
            "of t, plus an explicit x-derivative. Each identity is checked with its denominators "
            "cleared.",
            named("D", self.poles),
            formula("x^i/%s", "x^i/%s", root),
            formula("0 <= i < %s", "0 \\le i < %s", len(self.rows)),
            form,
        )


def _reduced(
    data: object,
    top: MPolynomial,
    bottom: MPolynomial,
    poles: MPolynomial,
    delta: MPolynomial,
    size: int,
) -> Vector:
    """Check ``top/(bottom w) = n/(q D w) + d/dx (G w/(q E))``, with ``w^2 = delta``."""
    ring = poles.parent()
    x = ring.gen(0)
    scale, *rest = fields(data, "a reduction", "scale", "remainder", "primitive", "denominator")
    q = read_polynomial(scale, "the scale of a reduction", QQ["t"], DEGREE)
    n, G, E = (read_polynomial(part, "a reduction", ring, DEGREE) for part in rest)
    require(q and E, "a reduction has the denominator zero")
    require(G or (E == 1 and (n or q == 1)), "a zero in a reduction must have the denominator 1")
    require(E.divides(bottom), "the primitive of a reduction has a pole that its form lacks")
    require(not n or n.degree(x) < size, "a remainder is not a combination of the forms")
    exact = G.derivative(x) * (delta * E) + G * (
        delta.derivative(x) * E / 2 - delta * E.derivative(x)
    )
    # Both sides are over large denominators with a large common factor.
    common = bottom.gcd(E * E * poles)
    require(
        q(ring.gen(1)) * top * (E * E * poles // common)
        == (n * (E * E) + exact * poles) * (bottom // common),
        "a reduction is not an identity",
    )
    return in_x(n, size)[:size], q


def check_connection(data: object, form: RationalFunction, delta: MPolynomial | int) -> Connection:
    """Return the connection in ``data``, checked for the fraction ``form`` over ``sqrt(delta)``."""
    ring = polynomials("x", "t")
    x, t = ring.gens()
    delta = ring(delta)
    pole_data, start, rows = fields(data, "a connection", "poles", "start", "derivatives")
    poles = read_polynomial(pole_data, "the poles", ring, SIZE)
    size = len(read_list(rows, "the derivatives"))
    require(poles and poles.divides(form.denominator()), "the poles are not those of the integrand")
    require(size <= (poles * delta).degree(x), "a connection has more forms than its poles allow")
    slope = -poles.derivative(t) * delta - poles * delta.derivative(t) / 2
    return Connection(
        _reduced(start, form.numerator(), form.denominator(), poles, delta, size),
        [
            _reduced(row, x**i * slope, poles**2 * delta, poles, delta, size)
            for i, row in enumerate(rows)
        ],
        poles,
    )
