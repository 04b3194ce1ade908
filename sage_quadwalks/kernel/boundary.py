"""``Q(x,y)`` from exact expressions of its sections, by the functional equation.

Here ``P = x y K`` is the kernel as a polynomial, and the equation reads
``P(x,y) Q(x,y) = x^(a+1) y^(b+1) + P(x,0) Q(x,0) + P(0,y) Q(0,y) - P(0,0) Q(0,0)``.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from ..steps import Problem
from ..support.sage_types import MPolynomial, Rational, RationalFunction, RingElement
from ..towers import (
    RING,
    Element,
    U,
    V,
    coefficients_in,
    parts,
    put,
    taylor_coefficient,
    x,
    y,
)
from .sections import kernel_polynomial

#: What the functional equation multiplies.
Fraction = RingElement | int
#: Values to put for ``x`` or ``y``, or powers of them to extract.
Values = dict[MPolynomial, Rational]
Powers = dict[MPolynomial, int]


def right_side(
    problem: Problem,
    on_x: Fraction,
    on_y: Fraction,
    origin: Fraction,
    point: Sequence[RingElement] = (x, y),
) -> RationalFunction:
    """Return the right side of the functional equation, from the three sections.

    ``point`` holds the expressions that are written for ``x`` and ``y`` outside the sections.
    """
    kernel, (a, b), (u, v) = RING(kernel_polynomial(problem.steps)), problem.start, point
    result = u ** (a + 1) * v ** (b + 1) + put(kernel, {x: u, y: 0}) * on_x
    return result + put(kernel, {x: 0, y: v}) * on_y - kernel.subs({x: 0, y: 0}) * origin


@dataclass(frozen=True)
class Sections:
    """``Q(x,0)`` and ``Q(0,y)``, over one tower in which ``U`` and ``V`` vanish at the origin."""

    problem: Problem
    on_x: Element
    on_y: Element

    def _origin(self) -> RationalFunction:
        return put(self.on_x.fraction(), {x: 0, U: 0})

    def _right_side(self, point: Sequence[RingElement] = (x, y)) -> RationalFunction:
        on_axes = self.on_x.fraction(), self.on_y.fraction()
        return right_side(self.problem, *on_axes, self._origin(), point)

    @functools.lru_cache(maxsize=16)  # noqa: B019  (the search and the checker both ask)
    def fault(self, curve: MPolynomial) -> str | None:
        """Return why these are not shown to be the sections of ``Q``, or ``None`` if they are.

        They are if they have polynomial coefficients and cancel the right side of the functional
        equation at both small roots of the kernel. ``curve`` is a polynomial in ``U`` and ``V``
        that has those roots.
        """
        tower, kernel = self.on_x.tower, RING(kernel_polynomial(self.problem.steps))
        if not kernel.subs({x: 0}) or not kernel.subs({y: 0}):
            return "the functional equation does not determine both sections"
        point = []  # x and y in terms of U and V: far cheaper to put in than to eliminate later
        for name, variable in ((U, x), (V, y)):
            generator = tower.get(name)
            rows = coefficients_in(generator.relation, variable) if generator else []
            if generator is None or len(rows) != 2 or not Element(tower, *rows).is_regular():
                return f"{variable} is not a quotient of a polynomial in {name} by a unit"
            if any(p.subs({name: 0, variable: 0}) for p in (generator.relation, generator.start)):
                return f"{name} does not vanish at {variable} = 0"
            point.append(-rows[0] / rows[1])
        if not self.on_x.is_regular() or not self.on_y.is_regular():
            return "the denominator of a section is not a unit"
        if not tower.vanishes(self._origin() - put(self.on_y.fraction(), {y: 0, V: 0})):
            return "the sections disagree at the origin"
        lowest = tower.holds(curve) and tower.leading_term(curve)
        if not lowest or RING(lowest[1]).monomials() != [x * y] or {x, y} & set(curve.variables()):
            return "the curve is not a polynomial in U and V that reduces to x y at t = 0"
        for what, value in (("kernel", kernel), ("functional equation", self._right_side(point))):
            if not self._vanishes_on(curve, value):
                return f"the {what} does not vanish on the curve"
        return None

    def _vanishes_on(self, curve: MPolynomial, value: Fraction) -> bool:
        """Return whether ``value`` vanishes at the roots of ``curve``, in y and in x."""
        tower = self.on_x.tower
        reduced = tower.reduced(parts(value)[0])
        leads = (coefficients_in(curve, name)[-1] for name in (U, V))
        if reduced is None or any(tower.leading_term(lead) is None for lead in leads):
            return False
        return tower.constants().divides(curve, reduced)

    def towards(self, values: Values, powers: Powers) -> tuple[Element, Values, Powers]:
        """Return a series from which the remaining changes give a specialisation of ``Q``."""
        tower = self.on_x.tower
        for variable, section in ((y, self.on_x), (x, self.on_y)):
            if powers.get(variable) == 0:
                return section, values, {v: k for v, k in powers.items() if v != variable}
        kernel = RING(kernel_polynomial(self.problem.steps)).subs(values)
        if not powers:
            top, bottom = parts(self._right_side())
            return Element(tower, top, bottom * kernel), values, {}
        # One section is needed only to a finite order in its variable, and the other is a factor.
        variable = min(powers, key=powers.__getitem__)
        near, far = (self.on_x, self.on_y) if variable == x else (self.on_y, self.on_x)
        taylor = near.truncated(variable, powers[variable] + 2).fraction()
        pairs = [(taylor, k) if variable == x else (k, taylor) for k in (0, 1)]
        known, whole = (right_side(self.problem, f, g, self._origin()) for f, g in pairs)
        constant, factor = (
            taylor_coefficient(put(f, values) / kernel, variable, powers[variable])
            for f in (known, whole - known)
        )
        rest = {v: k for v, k in powers.items() if v != variable}
        return Element.of(tower, constant + factor * far.fraction()), values, rest
