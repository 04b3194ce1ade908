"""A series of a model with a finite group, from any start, as a period plus algebraic functions.

Let ``f = x^(a+1) y^(b+1)`` for the start ``(a, b)``, and let ``g`` be the fraction that selects the
ending. The series is a period of ``OS(f) OS(g) dz``, where ``OS`` is the orbit sum, plus residues
of the products of ``f`` and ``g`` with each other's images, plus sums over division points.
``doc/kinds/finite-group.rst`` derives the weights.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from sage.arith.misc import factorial
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...certificates.data import require
from ...group import orbit, orbit_sum, rotation_order, signed_orbit
from ...kernel.constraints import missing_direction
from ...kernel.fractions import tidy
from ...kernel.sections import kernel_polynomial
from ...steps import At, Problem
from ...support.prose import Math, Prose, formula
from ...support.rings import polynomials
from ...support.sage_types import (
    MPolynomial,
    Polynomial,
    PowerSeries,
    Rational,
    RationalFunction,
    RingElement,
)
from ._division_points import Difference, DivisionSums
from ._extensions import scalar_system
from ._pole_fields import boundary_points, inner_poles
from ._tate_curve import Curve, Function, Point, Ray, Skeleton, inverse
from .telescoper_reduction import System
from .telescoper_residue import SameElement, distance, odd_part, selector_of

#: The largest sum of the coordinates of the start and of the end.
DISTANCE = 40

TATE = (
    "Tate's uniformisation (classical; no source was opened): over a complete non-archimedean "
    "field, a curve of genus 1 whose reduction is a cycle of lines is the multiplicative group "
    "modulo a nome. Functions on it have Laurent expansions on annuli, and Cauchy's residue "
    "theorem holds for them."
)


def has_finite_group(problem: Problem) -> bool:
    """Return whether these are walks in the quadrant with small steps and a finite group."""
    steps = problem.steps
    small = problem.is_plain() and steps.is_small_plane() and not missing_direction(steps)
    return small and rotation_order(steps) is not None


@dataclass(frozen=True)
class _Pole:
    """A pole of a function, with the coefficients of ``1/z, 1/z^2, ...`` there."""

    point: Point
    position: Rational
    polar: list[RingElement]


def _at_infinity(top: Polynomial, bottom: Polynomial) -> RingElement:
    """Return the coefficient of the inverse of the variable in the expansion at infinity."""
    return (top % bottom)[bottom.degree() - 1] / bottom.leading_coefficient()


class ResidueFormula:
    """The three parts of a series. A free variable is a constant of the field of coefficients."""

    def __init__(self, problem: Problem) -> None:
        require(has_finite_group(problem), "the steps are not small plane ones with a finite group")
        require(len(problem.variables()) < 2, "one of the two variables needs a value")
        require(
            distance(problem) <= DISTANCE,
            f"the coordinates of the start and the end add up to more than {DISTANCE}",
        )
        self.problem, self.skeleton = problem, Skeleton.of(problem.steps)
        require(
            self.skeleton.n == rotation_order(problem.steps) and self.skeleton.m <= 3,
            "the polygon of the steps does not turn as their group does",
        )
        free = problem.variables()
        self.base = (polynomials("t", "u", base=ZZ) if free else ZZ["t"]).fraction_field()
        self._t, *constants = self.base.gens()
        self._free = constants[0] if constants else None

    def _source(self, x: SameElement, y: SameElement) -> SameElement:
        """Return ``f``."""
        return x ** (self.problem.start[0] + 1) * y ** (self.problem.start[1] + 1)

    def _end(self, x: SameElement, y: SameElement) -> SameElement:
        """Return ``g``: the series is the double residue at infinity of ``g Q``."""
        return inverse(selector_of(self.problem, x, y, self._free))

    def has_period(self) -> bool:
        """Return whether neither ``f`` nor ``g`` has the orbit sum zero."""
        field = polynomials("x", "y", "u").fraction_field()
        points = [(field(x), field(y), sign) for (x, y), sign in signed_orbit(self.problem.steps)]
        ends = (sign / selector_of(self.problem, x, y, field.gen(2)) for x, y, sign in points)
        return bool(orbit_sum(self.problem) and sum(ends))

    def period(self) -> tuple[RationalFunction, MPolynomial]:
        """Return ``s`` and ``Delta`` such that ``OS(f) OS(g) dz`` is ``s dx / sqrt(Delta)``."""
        steps, rotations = self.problem.steps, orbit(self.problem.steps)[::2]
        # An orbit sum is the sum over the rotations, less the image of that under Psi.
        first, delta = odd_part(steps, [self._source(x, y) for x, y in rotations])
        second, _ = odd_part(steps, [self._end(x, y) for x, y in rotations])
        return tidy(4 * first * second * delta), delta

    def _corner(self) -> RationalFunction:
        """Return the double residue of ``f g / (x y K)`` at infinity, for a fixed ``t``."""
        inner = self.base["X"].fraction_field()
        y = inner["Y"].gen()
        x, t = y.parent()(inner.gen()), y.parent()(self._t)
        kernel = kernel_polynomial(self.problem.steps)(x, y, t)
        residue = _at_infinity(
            self._source(x, y), selector_of(self.problem, x, y, self._free) * kernel
        )
        return self.base(_at_infinity(residue.numerator(), residue.denominator()))

    def _poles(
        self, curve: Curve, function: Function, places: list[tuple[Point, Ray]]
    ) -> list[_Pole]:
        poles = []
        for point, ray in places:
            series = curve.expand(function, point, 0)
            if series.valuation() < 0:
                polar = [series[-k] for k in range(1, 1 - series.valuation())]
                poles.append(_Pole(point, self.skeleton.positions[ray], polar))
        return poles

    def _residues(self, curve: Curve, pole: _Pole, function: Function) -> Iterator[RingElement]:
        """Yield the residue of the polar part times each image of the function under the group."""
        for index, point in enumerate(curve.orbit(pole.point)):
            series, sign = curve.expand(function, point, len(pole.polar)), (-1) ** index
            yield curve.field.sum(c * series[k] * sign**k for k, c in enumerate(pole.polar))

    def _line_weight(self, j: int) -> Rational:
        m, n = self.skeleton.m, self.skeleton.n
        return QQ(2 * (j * pow(n, -1, m) % m) - m + 1) / (2 * m)

    def _at_source(self, curve: Curve, pole: _Pole) -> RingElement:
        """Return the term of a pole of ``f``."""
        skeleton, position = self.skeleton, self.skeleton.lifted(pole.position)
        residues = list(self._residues(curve, pole, self._end))
        total = curve.field.sum(residues[::2]) - curve.field.sum(residues[1::2])
        inside = position >= 2 * skeleton.n - skeleton.edge
        return total * position / (2 * skeleton.m * skeleton.n) - int(inside) * residues[0]

    def _at_end(self, curve: Curve, pole: _Pole) -> RingElement:
        """Return the term of a pole of ``g``."""
        skeleton, m = self.skeleton, self.skeleton.m
        residues = list(self._residues(curve, pole, self._source))
        total, position = curve.field.zero(), pole.position
        for first, sign, place in ((0, 1, position), (1, -1, 2 * m - position)):
            # The Cauchy integral jumps on each circle between its own annulus and the point.
            turns = int(((place - skeleton.edge) / (2 * m)).ceil()) - 1
            for i in range(min(turns, 0) + 1, max(turns, 0) + 1):
                residue = residues[(first + 2 * sign * i) % len(residues)]
                total += residue if turns > 0 else -residue
        for index, residue in enumerate(residues):
            lifted = skeleton.lifted(position)
            shift = int(((-1) ** index * pole.position - lifted) / 2)
            total += (self._line_weight(shift) + lifted / (2 * m * skeleton.n)) * residue
            position = (0 if index % 2 else 2 * m) - position
        return total

    def _pair(self, sums: DivisionSums, curve: Curve, source: _Pole, end: _Pole) -> None:
        """Add the term of a pole of ``f`` and a pole of ``g``."""
        ring, m = curve.field["X"], self.skeleton.m
        first, second = (
            ring([curve.field(c) * ~(factorial(k) * QQ(m) ** k) for k, c in enumerate(pole.polar)])
            for pole in (source, end)
        )
        point = curve.embedded(source.point)
        for sign, other in ((-1, end.point), (1, curve.orbit(end.point)[-1])):
            d = sums.difference(point, other)
            operator = first * second(sign * ring.gen())
            position = self.skeleton.lifted(source.position) + sign * end.position
            for j in range(m):
                sums.add(d, position + 2 * j, operator * (self._line_weight(j) / m))

    @functools.cached_property
    def algebraic_part(self) -> tuple[System, ...]:
        """Systems whose solutions, with constant factors, add up to all but the period."""
        steps, m, n = self.problem.steps, self.skeleton.m, self.skeleton.n
        field, points = boundary_points(steps, self.base)
        ground = Curve(steps, field, self._t, n)
        boundary = [(point, ground.ray(point)) for point in points]
        sources = self._poles(ground, self._source, boundary)
        rational = self._corner() + field.sum(self._at_source(ground, pole) for pole in sources)
        origin = DivisionSums.origin(ground, points[0])
        shared, systems = DivisionSums(ground, m, origin), []
        for own, places, exact in [
            (field, boundary, True),
            *inner_poles(self.problem, field, self.base),
        ]:
            curve, sums = ground, shared
            if own is not field:
                curve = Curve(steps, own, self._t, n)
                sums = DivisionSums(curve, m, origin)
            ends = self._poles(curve, self._end, places)
            for source in sources if m > 1 else ():
                for end in ends:
                    self._pair(sums, curve, source, end)
            term = curve.field.sum(self._at_end(curve, end) for end in ends)
            if curve is ground:
                rational += term
                continue
            common = term.list()[0] if exact else field.zero()
            rational += common
            systems += [scalar_system(term - common), *sums.systems()]
        systems += [scalar_system(rational), *shared.systems()]
        return tuple(system for system in systems if any(system.start[0]))

    @functools.cached_property
    def period_by_poles(self) -> System:
        """The system of the period, with no data from a certificate.

        The poles of ``g`` must lie in one field, and a reflection must keep them, so that each
        pole of the form is a rotation of one of ``f`` or ``g``. Those of a diagonal are not so.
        """
        require(
            any(isinstance(axis, At) for axis in self.problem.axes),
            "with a free variable and a period, the other coordinate of the end must be fixed",
        )
        steps, n = self.problem.steps, self.skeleton.n
        field, points = boundary_points(steps, self.base)
        ground = top = Curve(steps, field, self._t, n)
        places = [(ground, point) for point in points]
        for own, poles, _ in inner_poles(self.problem, field, self.base):
            top = Curve(steps, own, self._t, n)
            places += [(top, point) for point, _ in poles]
        origin = DivisionSums.origin(ground, points[0])
        expansions: dict[Difference, PowerSeries] = {}
        for curve, point in places:
            near = DivisionSums(curve, self.skeleton.m, origin)
            d = tuple(map(top.field, near.difference(curve.embedded(points[0]), point)))
            if d not in list(expansions):  # by equality: equal fractions need not hash alike
                precision = 0 if d else 1
                f, g = (curve.orbit_sum(h, point, 0).valuation() for h in (self._source, self._end))
                first = curve.orbit_sum(self._source, point, precision - min(g, 0))
                second = curve.orbit_sum(self._end, point, precision - min(f, 0))
                expansions[d] = first * second
        return DivisionSums(top, self.skeleton.m, origin).period(expansions)

    def explain(self) -> list[Prose]:
        """Return the paragraphs that lead from the steps to the three parts."""
        x, y, u = polynomials("x", "y", "u").gens()
        m, n = self.skeleton.m, self.skeleton.n
        return [
            Prose(
                "Let {} and {}{}. The series is the residue at infinity, in x and y, of {}, and "
                "adding one step at a time gives {}.",
                formula("f = %s", "f = %s", self._source(x, y)),
                formula("1/g = %s", "1/g = %s", selector_of(self.problem, x, y, u)),
                ", where u stands for the free variable" * bool(self.problem.variables()),
                Math("g Q(x,y)", r"g\,Q(x,y)"),
                Math("x y K Q = f - F(x) - G(y)", r"xyK\,Q = f - F(x) - G(y)"),
            ),
            Prose(
                "Over the Puiseux series in t the kernel curve is a Tate curve, with a nome q. The "
                "valuations of x and y show that the rotation of the group, of order {}, "
                "multiplies by {}, where {}. F converges where x is not large, G where y is not, "
                "and F + G = f where both do. This determines G up to a constant: it is a Cauchy "
                "integral of f, whose kernel is the zeta function of the nome {}.",
                n,
                formula("r^%s", "r^{%s}", m),
                formula("r^%s = q", "r^{%s} = q", n),
                formula("r^%s", "r^{%s}", m),
            ),
            Prose(
                "The series is a sum of residues of g G dz, and of a rational function. That "
                "kernel is the zeta function of the nome r divided by {}, plus an elliptic "
                "function. The first contributes a period of {}, where OS is the orbit sum, and "
                "residues. The second contributes residues, and values of Weierstrass' functions "
                "at the points v for which {} is the difference of a pole of f and one of g.",
                m,
                Math("OS(f) OS(g) dz", r"OS(f)\,OS(g)\,dz"),
                formula("%s v", "%sv", m),
            ),
        ]


@functools.lru_cache(maxsize=8)
def residue_formula(problem: Problem) -> ResidueFormula:
    """Return the formula, whose parts the search and the checker then compute only once."""
    return ResidueFormula(problem)
