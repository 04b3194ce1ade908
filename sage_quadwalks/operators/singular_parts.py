"""The expansions of a series at all the points of its circle of convergence.

Each is in ``z = 1 - t/point``, and the point is named by its turn round the circle.
"""

from __future__ import annotations

from collections import defaultdict

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from ..reals.circle import roots_on_circle, rotation
from ..reals.roots import UNIVARIATE, RealRoot
from ..support.errors import UndecidedError
from ..support.sage_types import Ball, Rational, RationalFunction
from ._local_basis import LocalForm, is_natural
from .singularities import BoundedSeries, Connection, connections
from .transfer import Scale

#: By turn, the factors of ``z^exponent log(z)^logarithms / logarithms!``.
Parts = dict[Rational, dict[Scale, Ball]]


def _is_apparent(form: LocalForm) -> bool:
    """Return whether every local solution is a power series."""
    exponents = form.exponents
    if not all(map(is_natural, exponents)) or len(set(exponents)) < len(exponents):
        return False  # a repeated exponent always brings a logarithm
    return not any(k for solution in form.solutions(exponents[-1]) for _, k in solution)


class OperatorParts:
    """The singular parts of a solution of a differential operator."""

    def __init__(self, series: BoundedSeries) -> None:
        self._series, coefficients = series, series.coefficients()
        self._forms: dict[Rational, LocalForm] = {}
        self._connections: dict[int, dict[Rational, Connection]] = {}
        for factor, _ in coefficients[-1].factor():
            turns = roots_on_circle(factor, series.radius)[0]
            if turns and not _is_apparent(form := LocalForm.of(coefficients, factor)):
                self._forms.update(dict.fromkeys(turns, form))
        if not self._forms:
            raise UndecidedError(
                "no solution of the operator is singular on the circle of the bound"
            )
        self.turns = list(self._forms)
        #: No part has a lower exponent.
        self.lowest = min(form.exponents[0] for form in self._forms.values())

    def up_to(self, last: Rational, bits: int) -> Parts:
        """Return the terms whose exponent is at most ``last``.

        The local solutions are exact, so a term that none of them has is left out.
        """
        if bits not in self._connections:
            self._connections[bits] = connections(self._series, self._forms, self.lowest, bits)
        result: Parts = {}
        for turn, (point, weights, _) in self._connections[bits].items():
            part: dict[Scale, Ball] = defaultdict(point.parent())
            for weight, solution in zip(weights, self._forms[turn].solutions(last), strict=True):
                for key, coefficient in solution.items():
                    part[Scale(*key)] += weight * coefficient(point)
            result[turn] = part
            if 0 < 2 * turn < 1:
                result[1 - turn] = {scale: c.conjugate() for scale, c in part.items()}
        return result


class PolarParts:
    """The singular parts of a fraction in lowest terms, whose least poles have that ``radius``."""

    def __init__(self, fraction: RationalFunction, radius: RealRoot) -> None:
        self._fraction, self._radius = fraction, radius
        self._orders = {
            turn: order
            for factor, order in fraction.denominator().factor()
            for turn in roots_on_circle(factor, radius)[0]
        }
        self.turns = list(self._orders)
        #: No part has a lower exponent.
        self.lowest = QQ(-max(self._orders.values()))

    def up_to(self, last: Rational, bits: int) -> Parts:
        """Return the terms with a negative exponent, since the others add nothing."""
        field, result = ComplexBallField(2 * bits), {}
        ring = field["z"]
        for turn, order in self._orders.items():
            t = ring([1, -1]) * rotation(turn, 2 * bits) * field(self._radius.ball(2 * bits))
            top, bottom = (
                ring(UNIVARIATE(p).list())(t)
                for p in (self._fraction.numerator(), self._fraction.denominator())
            )
            series = top * ring(bottom.list()[order:]).inverse_series_trunc(order)
            result[turn] = {Scale(QQ(j - order), 0): series[j] for j in range(order)}
        return result
