"""The solutions of a differential operator at a regular singular point, in ball arithmetic.

With ``z = 1 - t/point`` and ``theta = z d/dz``, the operator is ``sum z^m P_m(theta)`` up to a
factor. A solution is ``sum z^nu Y_nu`` over a class of ``nu`` modulo 1. Each ``Y_nu`` is a
polynomial in ``e`` modulo ``e^depth``, in which ``e^(depth - 1 - k)`` stands for
``log(z)^k / k!``. Then ``theta`` multiplies by ``nu + e``.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import factorial

from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from ..reals.roots import UNIVARIATE
from ..support.errors import UndecidedError
from ..support.sage_types import Ball, Polynomial, Rational, RingElement

_FLAT_TERMS = 24
_LEAST_RADIUS = 2.0**-64


@dataclass(frozen=True)
class LocalForm:
    """An operator at any root of ``factor``, exactly.

    ``rows[m][i]``, a polynomial in that root, multiplies ``z^m`` times the falling power ``i`` of
    ``theta``. ``exponents`` are the roots of ``P_0``, ascending and with their repetitions.
    """

    factor: Polynomial
    rows: list[list[Polynomial]]
    exponents: list[Rational]

    @classmethod
    def of(cls, coefficients: list[Polynomial], factor: Polynomial) -> LocalForm:
        """Expand the operator with these coefficients of the powers of ``d/dt``."""
        order, t = len(coefficients) - 1, UNIVARIATE.gen()
        taylor = {}
        for i, p in enumerate(coefficients):
            for j in range(p.degree() + 1):
                # z^(j - i) times a falling power comes with (-point)^(j - i).
                taylor[j - i, i] = p * (-t) ** (j - i + order) % factor
                p = p.derivative() / (j + 1)
        low, high = (f(m for (m, _), c in taylor.items() if c) for f in (min, max))
        rows = [[taylor.get((m, i), 0 * t) for i in range(order + 1)] for m in range(low, high + 1)]
        if rows[0][order]:
            unit = rows[0][order].inverse_mod(factor)
            first = [c * unit % factor for c in rows[0]]
            if all(c.is_constant() for c in first):
                roots = sorted(_from_falling([c[0] for c in first], t).roots())
                exponents = [root for root, count in roots for _ in range(count)]
                if len(exponents) == order:
                    return cls(factor, rows, exponents)
        raise UndecidedError("a dominant singularity is irregular or has an irrational exponent")

    def solutions(self, last: Rational) -> list[dict[tuple[Rational, int], Polynomial]]:
        """Return the basis of :class:`LocalBasis` exactly, up to the exponent ``last``.

        A solution maps ``nu, k`` to the factor of ``z^nu log(z)^k / k!``, if that is not zero.
        """
        field = NumberField(self.factor.monic(), "point", check=False)
        e, count = field["e"].gen(), (last - self.exponents[0]).floor() + 1
        lowest, *rows = (list(map(field, row)) for row in self.rows[: max(count, 1)])
        # The inverse of one coefficient is long, so it comes last. P_0 without it is rational.
        unit = ~lowest[-1]
        indicial = _from_falling([unit * c for c in lowest], e)
        result = []
        for k, first in enumerate(self.exponents):
            depth = sum(1 for other in self.exponents if (other - first).is_integer())
            terms = [e ** (depth - 1 - self.exponents[:k].count(first))] if first <= last else []
            for n in range(1, (last - first).floor() + 1):
                nu, repeats = first + n, self.exponents.count(first + n)
                total = 0 * e
                for m, (row, term) in enumerate(zip(rows, reversed(terms), strict=False), 1):
                    total += (_from_falling(row, e + (nu - m)) * term).truncate(depth)
                inverse = (-indicial(e + nu) >> repeats).inverse_series_trunc(depth)
                terms.append(unit * ((inverse * total).truncate(depth) >> repeats))
            result.append(
                {
                    (first + n, depth - 1 - j): UNIVARIATE(c.list())
                    for n, term in enumerate(terms)
                    for j, c in term.dict().items()
                }
            )
        return result

    def spare_logarithms(self, power: Rational) -> int:
        """Return how many more logarithms ``z^power`` can carry than it needs to be singular."""
        below = sum(1 for e in self.exponents if e <= power and (power - e).is_integer())
        return below - (2 if is_natural(power) else 1)

    def singular_powers(self, least: Rational | None) -> list[Rational]:
        """Return powers that can be singular, the first among them, from ``least`` if given."""
        powers = (e if least is None else e + max((least - e).ceil(), 0) for e in self.exponents)
        return [power for power in powers if self.spare_logarithms(power) >= 0]


def is_natural(power: Rational) -> bool:
    """Return whether ``z^power`` is a polynomial, and so is singular only with a logarithm."""
    return bool(power >= 0 and power.is_integer())


def _from_falling(coefficients: list[RingElement], theta: Polynomial) -> Polynomial:
    result = 0 * theta
    for i in reversed(range(len(coefficients))):
        result = result * (theta - i) + coefficients[i]
    return result


class LocalBasis:
    """The solutions at a point, each summed to ``length`` terms past the largest exponent.

    ``columns[i]``, a polynomial in ``z`` over complex balls, multiplies the falling power ``i``.
    """

    def __init__(self, columns: list[Polynomial], exponents: list[Rational], length: int) -> None:
        self._exponents, self._order = exponents, len(exponents)
        self._e = columns[0].base_ring()["e"].gen()
        # Dividing by the start of the leading coefficient changes no solution, and brings the
        # radius below close to the distance of the next singularity.
        divisor = columns[-1].inverse_series_trunc(_FLAT_TERMS)
        columns = [column * divisor for column in columns]
        rows = [[c[m] for c in columns] for m in range(max(c.degree() for c in columns) + 1)]
        self._polynomials = [_from_falling(row, self._e) for row in rows]
        highest = max(exponents[-1].ceil(), 0)
        #: The series stop before this exponent.
        self._end = highest + max(length, len(rows) + 3 * self._order)
        # From there on, in the norm that adds the moduli of the coefficients of e,
        # |Y_nu| <= sum bounds[m] |Y_(nu - m)|; these bounds decrease with nu.
        below = (self._end - highest - 1) ** self._order
        bounds = [sum(abs(c) * (self._end + 1) ** i for i, c in enumerate(r)) / below for r in rows]
        #: A radius for which the norms of ``Y_nu radius^nu`` do not grow past the end.
        self.radius = QQ(1) / 2
        while not sum(b * self.radius**m for m, b in enumerate(bounds) if m) < 1:
            self.radius *= QQ(7) / 8 if self.radius > 0.01 else QQ(1) / 2
            if self.radius < _LEAST_RADIUS:
                raise UndecidedError("two singularities of the operator are too close")
        self._rules: dict[Rational, list[Polynomial]] = {}

    @classmethod
    def singular(cls, form: LocalForm, point: Ball, length: int) -> LocalBasis:
        """Expand at the ball ``point``, which holds a root of the factor of ``form``."""
        ring = point.parent()["z"]
        columns = [ring([c(point) for c in column]) for column in zip(*form.rows, strict=True)]
        return cls(columns, form.exponents, length)

    @classmethod
    def ordinary(cls, coefficients: list[Polynomial], point: Ball, length: int) -> LocalBasis:
        """Expand an operator at the ball ``point``, where it is not singular."""
        ring, order = point.parent()["z"], len(coefficients) - 1
        z = ring.gen()
        columns = [
            ring(p)(point * (1 - z)) * (-point * z) ** (order - i)
            for i, p in enumerate(coefficients)
        ]
        return cls(columns, [QQ(k) for k in range(order)], length)

    def _rule(self, nu: Rational, depth: int) -> list[Polynomial]:
        """Return the inverse of ``-P_0(nu + e)`` without its factors ``e``, then the others."""
        if nu not in self._rules:
            e, divisor = self._e, self._e.parent()(-1)
            for exponent in self._exponents:
                divisor *= 1 if exponent == nu else nu - exponent + e
            centre = e + nu if depth > 1 else e.base_ring()(nu)
            others = [p(centre - m) for m, p in enumerate(self._polynomials) if m]
            self._rules[nu] = [divisor.inverse_series_trunc(depth), *others]
        return self._rules[nu]

    def _extend(self, first: Rational, terms: list[RingElement], depth: int) -> None:
        """Complete the first ``terms`` of a solution, which start at the exponent ``first``."""
        for n in range(len(terms), (self._end - first).ceil()):
            inverse, *factors = self._rule(first + n, depth)
            total = sum(p * term for p, term in zip(factors, reversed(terms), strict=False))
            # Each time nu is an exponent, dividing by e raises the power of the logarithm.
            term = (inverse * total).truncate(depth) >> self._exponents.count(first + n)
            terms.append(term if depth > 1 else term[0])

    def _derivatives(
        self, first: Rational, terms: list[RingElement], depth: int, z: Ball
    ) -> list[Ball]:
        """Return balls around the derivatives in ``z`` of a whole solution."""
        if not 2 * abs(z) < self.radius:
            raise UndecidedError("a point is too far from the centre of an expansion")
        e, logarithm = self._e, z.log()
        sums, power = [0 * e] * self._order, (logarithm * first).exp()
        for n, term in enumerate(terms):
            term, power = e.parent()(term) * power, power * z
            for j in range(self._order):
                sums[j] += term
                term = (term * (e + (first + n - j))).truncate(depth)
        recent = enumerate(terms[: -len(self._polynomials) - 1 : -1], 1)
        size = sum(abs(c) / self.radius**m for m, y in recent for c in e.parent()(y).list())
        # The terms left out shrink by at least 3/4 each.
        logarithms = e.parent()([logarithm**k / factorial(k) for k in range(depth)])
        tail = 4 * size * abs(power) * sum(abs(c) for c in logarithms.list())
        return [
            (total * logarithms)[depth - 1].add_error((tail * (self._end + 2) ** j).upper()) / z**j
            for j, total in enumerate(sums)
        ]

    def solutions(
        self, z: Ball, power: Rational, singular: bool = True
    ) -> list[tuple[list[Ball], Ball | int]]:
        """Return for each solution of a basis its derivatives at ``z``, and its singular term.

        That term is the coefficient of ``z^power``, or of ``z^power log(z)`` for a natural power.
        Unless ``singular``, it is that of ``z^power`` in any case.
        """
        if power >= self._end:
            raise UndecidedError("the exponent is too low for the local expansion")
        result = []
        for k, first in enumerate(self._exponents):
            depth = sum(1 for other in self._exponents if (other - first).is_integer())
            terms = [self._e ** (depth - 1 - self._exponents[:k].count(first))]
            self._extend(first, terms, depth)
            n, place = power - first, depth - 1 - (singular and is_natural(power))
            term = self._e.parent()(terms[int(n)])[place] if is_natural(n) and place >= 0 else 0
            result.append((self._derivatives(first, terms, depth, z), term))
        return result

    def continued(self, derivatives: list[Ball], z: Ball) -> list[Ball]:
        """Return the derivatives at ``z`` of a solution, from those at an ordinary centre."""
        terms = [value / factorial(j) for j, value in enumerate(derivatives)]
        self._extend(QQ(0), terms, 1)
        return self._derivatives(QQ(0), terms, 1, z)
