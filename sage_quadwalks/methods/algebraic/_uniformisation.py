"""Solve a model with a finite group and orbit sum zero, by making its series rational.

On the covers ``x = phi(U)`` and ``y = psi(V)`` of :mod:`._isogeny`, the sections ``Q(x,0)`` and
``Q(0,y)`` are rational in ``U`` and ``V``. They are found from the counts, modulo primes, and
their coefficients are recognised in one field ``Q(t, Z)``. So is the component of
the kernel curve that passes near the origin, on which the checker tests the functional equation.
"""

from __future__ import annotations

import contextlib
import itertools
import math

from sage.rings.rational_field import QQ

from ...guessing.approximants import lift
from ...kernel.boundary import Sections
from ...steps import Problem
from ...support.errors import UndecidedError
from ...support.sage_types import MPolynomial, Polynomial, PowerSeries, RationalFunction, Ring
from ...towers import RING, Element, Generator, Tower, U, V, Z, t, x, y
from ._constants import (
    PRECISIONS,
    PRIMES,
    Images,
    constant,
    generator_modulo,
    integral,
    quotients,
    relation_of_constants,
    weights,
)
from ._function_field import Expansion, Imprecise
from ._isogeny import cover, rotation_number
from ._sections_modular import Fraction, landmarks, local_curve, sections, transposed

#: ``(c, p)`` stands for the coordinate ``c U / (1 - p U)``.
Chart = tuple[PowerSeries, PowerSeries]


def _in_chart(coefficients: list[PowerSeries], chart: Chart) -> list[PowerSeries]:
    """Return a binary form in the new coordinate, with the same constant term."""
    (scale, pole), form = chart, coefficients[:1]
    for c in coefficients[1:]:  # Horner's rule: multiply by 1 + pole U, and add a term
        form = [form[0], *(a + pole * b for a, b in zip([*form[1:], c], form, strict=True))]
    unit = ~scale
    return [c * unit**k for k, c in enumerate(form)]


def _moved(fraction: Fraction, chart: Chart) -> list[list[PowerSeries]]:
    degree = max(k for p in fraction for k, c in enumerate(p) if c)
    return [_in_chart([p[k] for k in range(degree + 1)], chart) for p in fraction]


def _charts(points: list[PowerSeries], field: Ring) -> list[Chart]:
    """Return ``U``, and the coordinates that put a landmark at infinity and another at a number."""
    charts = [(field.one(), field.zero())]
    for far, unit in itertools.permutations(points, 2):
        scale = 1 / unit - 1 / far
        if far.valuation() < 0 <= scale.valuation():
            charts.append((scale / scale[scale.valuation()], 1 / far))
    return charts


def _best_chart(line: Fraction, charts: list[Chart], expansion: Expansion) -> int:
    """Return which chart gives the cover the least total degree in ``Z``."""
    best, least = None, math.inf
    for k, chart in enumerate(charts):
        size = 0
        with contextlib.suppress(Imprecise):
            for c in itertools.chain(*_moved(line, chart)):
                size += sum(
                    f.numerator().degree() + f.denominator().degree() for f in expansion(c) if f
                )
                if size >= least:
                    break
            else:
                best, least = k, size
    if best is None:
        raise Imprecise
    return best


class _Search:
    """Finds the constants modulo one prime after another, keeping what the first one taught."""

    def __init__(self, problem: Problem, degree: int, relation: MPolynomial) -> None:
        self.problem, self.degree, self.relation = problem, degree, relation
        self.choices: dict[tuple[int, ...], int] = {}
        # The layout of the last image: lengths of its lists, valuations of U and V.
        self.sizes: list[int] = []
        self.shifts: list[int] = []
        self.found: tuple[Sections, MPolynomial] | None = None

    def image(self, field: Ring) -> list[RationalFunction]:
        """Return the covers, the sections and the curve, with their coefficients written in Z."""
        problem = self.problem
        covers = [cover(view.steps, self.degree, field) for view in (problem, problem.swapped())]
        on_axes, curve = sections(problem, covers), local_curve(problem, covers)
        expansion = Expansion(generator_modulo(self.relation, field))
        charts: list[Chart] = []
        for line, points in zip(covers, landmarks(problem, covers, curve), strict=True):
            options, key = _charts(points, field), (field.default_prec(), len(charts), len(points))
            if key not in self.choices:
                self.choices[key] = _best_chart(line, options, expansion)
            charts.append(options[self.choices[key]])
        lists = []
        for fractions in (covers, on_axes):
            for fraction, chart in zip(fractions, charts, strict=True):
                lists += _moved(fraction, chart)
        for chart in reversed(charts):
            curve = transposed([_in_chart(row, chart) for row in curve])
        entries = [c for row in curve for c in row]
        lists.append([c / next(filter(None, entries)) for c in entries])
        self.sizes = [len(row) for row in lists]
        self.shifts = [scale.valuation() for scale, _ in charts]
        return [f for row in lists for c in row for f in expansion(c)]

    def accept(self, polynomials: list[Polynomial]) -> bool:
        """Return whether the lifted polynomials describe the solution, and if so keep it."""
        order, fractions = self.relation.degree(t), quotients(polynomials)
        constants = (constant(fractions[k : k + order]) for k in range(0, len(fractions), order))
        *lists, curve = ([next(constants) for _ in range(n)] for n in self.sizes)
        sums = [
            RING.fraction_field().sum(c * name**k for k, c in enumerate(row))
            for name, row in zip((U, U, V, V) * 2, lists, strict=True)
        ]
        relations = self.relation, integral(sums[0] - x * sums[1]), integral(sums[2] - y * sums[3])
        starts = (RING.zero(), t ** self.shifts[0] * x, t ** self.shifts[1] * y)
        tower = Tower(tuple(map(Generator, (Z, U, V), relations, starts)))
        if tower.fault():
            return False
        on_x, on_y = (Element.of(tower, sums[k] / sums[k + 1], pruned=False) for k in (4, 6))
        local = integral(
            RING.fraction_field().sum(c * U ** (k // 3) * V ** (k % 3) for k, c in enumerate(curve))
        )
        solution = Sections(self.problem, on_x, on_y)
        self.found = None if solution.fault(local) else (solution, local)
        return self.found is not None


def uniformised_solution(problem: Problem, order: int) -> tuple[Sections, MPolynomial]:
    """Return the sections of a model of genus 1 whose rotation has the given ``order``, and the
    curve in ``U`` and ``V`` on which they satisfy the functional equation."""
    degree = int(order * rotation_number(problem.steps))
    if degree > 1 and (relation := relation_of_constants(problem, degree)):
        search, slope = _Search(problem, degree, relation), QQ(relation.monomial_coefficient(Z))
        lift(Images(search.image, [slope, *weights(problem)]), search.accept, "Z")
        if search.found:
            return search.found
    raise UndecidedError(
        "the orbit sum vanishes, but no algebraic solution was recognised from "
        f"{PRECISIONS[-1]} terms and {PRIMES} primes: try guess_minimal_polynomial()"
    )
