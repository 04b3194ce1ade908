"""Write a series that an orbit sum solves as one residue, that of ``r + s / sqrt(Delta)``.

Here ``Res`` is the coefficient of ``1/x`` in the expansion at infinity, taken in each
coefficient of a series in ``t``. Every pole is expanded at infinity, so no value of a variable
is special: a pole that meets another one only raises its order.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeVar

from ...certificates import Theorem
from ...certificates.data import require
from ...kernel.fractions import tidy
from ...kernel.sections import kernel_polynomial
from ...steps import At, Problem, StepSet, Value
from ...support.prose import Math, Prose, formula
from ...support.rings import polynomials
from ...support.sage_types import MPolynomial, Rational, RationalFunction, RingElement
from .telescoper_reduction import named

SameElement = TypeVar("SameElement", bound=RingElement)

#: The largest sum of the coordinates of the start and of the end.
DISTANCE = 60

RADICAL = Math("s/sqrt(Delta)", "s/\\sqrt{\\Delta}")
RADICAL_BASIS = Math("(D sqrt(Delta))", "(D\\sqrt{\\Delta})")


@dataclass(frozen=True)
class Integrand:
    """The series is ``Res(rational + radical / sqrt(discriminant))``, all in ``x, t``.

    The square root is ``x + O(t)``. If the expansion starts with ``x``, the variables have been
    exchanged, and ``x`` here is the model's ``y``.
    """

    rational: RationalFunction
    radical: RationalFunction
    discriminant: MPolynomial


def distance(problem: Problem) -> int:
    """Return the sum of the fixed coordinates, which governs the degrees of the integrand."""
    return sum(problem.start) + sum(a.position for a in problem.axes if isinstance(a, At))


def selector_of(
    problem: Problem, x: SameElement, y: SameElement, free: RingElement | None = None
) -> SameElement:
    """Return ``P`` such that the series is the double residue of ``R / (x y P)``.

    A free variable has the value ``free``.
    """
    values: list[RingElement] = [
        axis.value if isinstance(axis, Value) else x.parent()(free)
        for axis in problem.axes
        if not isinstance(axis, At)
    ]
    if problem.diagonal:
        return x * y - values[0] * values[1]
    first, second = (
        v ** (axis.position + 1) if isinstance(axis, At) else v - values.pop(0)
        for v, axis in zip((x, y), problem.axes, strict=True)
    )
    return first * second


def _in_y(polynomial: MPolynomial) -> list[MPolynomial]:
    """Return the coefficients in ``y`` of a polynomial in ``x, y, t``, the leading one first."""
    rows: list[dict[tuple[int, int], Rational]] = [{} for _ in range(polynomial.degrees()[1] + 1)]
    for (i, j, k), c in polynomial.dict().items():
        rows[j][i, k] = c
    return [polynomials("x", "t")(row) for row in reversed(rows)]


def _polynomial_part(
    top: list[MPolynomial], bottom: list[MPolynomial]
) -> tuple[list[MPolynomial], MPolynomial]:
    """Return the quotient of two polynomials in ``y`` that are free of ``t``, and its scale."""
    ring = top[0].parent()
    quotient: list[MPolynomial] = []
    rest, scale = top, ring.one()
    while len(rest) >= len(bottom):
        common = rest[0].gcd(bottom[0])
        c, missing = rest[0] // common, bottom[0] // common
        quotient, scale = [*(q * missing for q in quotient), c], scale * missing
        rest = [r * missing - c * b for r, b in zip_longest(rest[1:], bottom[1:], fillvalue=0)]
    return quotient or [ring.zero()], scale


def _at_root(
    polynomial: list[MPolynomial], alpha: MPolynomial, beta: MPolynomial, delta: MPolynomial
) -> tuple[MPolynomial, MPolynomial]:
    """Return ``u, v`` with value ``(u + v w) / (2 alpha)^degree`` at ``(w - beta) / (2 alpha)``.

    ``w`` is a square root of ``delta``.
    """
    u, v, scale = polynomial[0], alpha.parent().zero(), 1
    for c in polynomial[1:]:
        scale *= 2 * alpha
        u, v = v * delta - u * beta + c * scale, u - v * beta
    return u, v


def odd_part(steps: StepSet, terms: list[RationalFunction]) -> tuple[RationalFunction, MPolynomial]:
    """Return ``v, Delta`` such that the fractions add up to ``u + v sqrt(Delta)`` on the curve."""
    kernel = kernel_polynomial(steps)
    alpha, beta, gamma = _in_y(-kernel)
    delta = beta**2 - 4 * alpha * gamma
    total = delta.parent().fraction_field().zero()
    for term in terms:
        top, bottom = (_in_y(kernel.parent()(p)) for p in (term.numerator(), term.denominator()))
        (u, v), (p, q) = (_at_root(part, alpha, beta, delta) for part in (top, bottom))
        scale = total.parent()(2 * alpha) ** (len(bottom) - len(top))
        total += scale * (v * p - u * q) / (p**2 - q**2 * delta)
    return total, delta


@functools.lru_cache(maxsize=64)
def integrand(problem: Problem, orbit_sum: RationalFunction, first: str) -> Integrand:
    """Take the residue in the variable ``first``, for a series with no free variable."""
    require(not problem.variables(), "every variable of the series needs a value")
    require(
        distance(problem) <= DISTANCE,
        f"the coordinates of the start and the end add up to more than {DISTANCE}",
    )
    x, y, _ = polynomials("x", "y", "t").gens()
    pair = (x, y)
    if first == "x":
        problem, pair = problem.swapped(), (y, x)
    kernel = kernel_polynomial(problem.steps)
    fraction = kernel.parent().fraction_field()(orbit_sum.numerator()(*pair)) / (
        orbit_sum.denominator()(*pair) * selector_of(problem, x, y)
    )
    require(fraction, "the orbit sum is zero")
    top, bottom = _in_y(fraction.numerator()), _in_y(fraction.denominator())
    alpha, beta, gamma = _in_y(-kernel)
    delta = beta**2 - 4 * alpha * gamma
    # The large root of the kernel is (w - beta) / (2 alpha), and there its derivative is -w.
    u, v = _at_root(top, alpha, beta, delta)
    p, q = _at_root(bottom, alpha, beta, delta)
    scale = delta.parent().fraction_field()(2 * alpha) ** (len(bottom) - len(top))
    scale /= p**2 - q**2 * delta
    # The residues at all the poles add up to those of the polynomial part over the kernel.
    whole, below = _polynomial_part(top, bottom)
    total = -2 * _at_root(whole, alpha, beta, delta)[1] / (below * (2 * alpha) ** (len(whole) - 1))
    rational, radical = total + (v * p - u * q) * scale, (u * p - v * q * delta) * scale
    return Integrand(tidy(rational), tidy(radical), delta)


def explain(solution: Theorem, problem: Problem, found: Integrand) -> tuple[Prose, ...]:
    """Return the paragraphs that lead from the steps, by the orbit sum, to the integrand."""
    first = solution.fact.first
    x, y = polynomials("x", "y").gens()
    selector = selector_of(problem.swapped() if first == "x" else problem, x, y)
    return (
        *solution.fact.proof,
        Prose(
            ("From here on x and y are exchanged. " if first == "x" else "")
            + "Write Res for the coefficient of 1/x, or of 1/y, at infinity, taken in each "
            "coefficient in t. With {}, the expansion of 1/P has only negative powers of x and "
            "y, and selects from the positive part of R the walks that are counted: {}.",
            named("P", selector),
            formula(
                "%s = Res_x Res_y R/(x y P)",
                "%s = \\operatorname{Res}_x \\operatorname{Res}_y R/(xyP)",
                problem.symbol(),
            ),
        ),
        Prose(
            "In partial fractions in y, every pole of R/(x y P) contributes its residue, except "
            "the root of the kernel of valuation -1 in t, whose fraction expands in powers of y. "
            "Subtracting its residue from the sum of all residues leaves {}, where {} is the "
            "discriminant of x y K in y, {}, {} and {}.",
            formula(
                "%s = Res_x (r + s/sqrt(Delta))",
                "%s = \\operatorname{Res}_x (r + s/\\sqrt{\\Delta})",
                problem.symbol(),
            ),
            named("Delta", found.discriminant, "\\Delta"),
            Math("sqrt(Delta) = x + O(t)", "\\sqrt{\\Delta} = x + O(t)"),
            named("r", found.rational),
            named("s", found.radical),
        ),
    )
