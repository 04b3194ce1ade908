"""The sections ``Q(x,0)`` and ``Q(0,y)`` as rational functions on the covers, modulo a prime.

The coefficients are Laurent series in ``t``, found from counted walks. Nothing here is trusted:
it only proposes the data of a certificate.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from sage.rings.rational_field import QQ

from ...counting import count_ends
from ...kernel.sections import x_sections
from ...steps import Problem
from ...support.sage_types import Polynomial, PowerSeries, Ring
from ._function_field import Imprecise
from ._isogeny import newton

#: A numerator and a denominator, polynomials in one variable over the Laurent series.
Fraction = tuple[Polynomial, Polynomial]
#: The coefficient of ``U^i V^j`` is in row ``i`` and column ``j``.
Curve = list[list[PowerSeries]]
#: The equations that must confirm a denominator, beyond those that determine it.
_SPARE_ROWS = 3


def _rational(terms: Iterator[PowerSeries], rows: int, ring: Ring) -> Fraction:
    """Return the rational function with the given Taylor coefficients.

    Its denominator is the first relation between the columns of their Hankel matrix, of so many
    ``rows``. Pivots of least valuation lose several times fewer terms than Berlekamp and Massey do.
    """
    field = ring.base_ring()
    seen = list(itertools.islice(terms, rows - 1))
    pivots: list[tuple[int, list[PowerSeries]]] = []
    for length, term in zip(range(rows - _SPARE_ROWS + 1), terms, strict=False):
        seen.append(term)
        # Below the column stands the combination of columns that it is.
        column = [*seen[length:], *[field.zero()] * length, field.one()]
        for row, pivot in pivots:
            factor = column[row]
            column[: len(pivot)] = [a - factor * b for a, b in zip(column, pivot, strict=False)]
            column[row] = field.zero()
        if not any(column[:rows]):
            bottom = ring(column[rows:][::-1])
            return (bottom * ring(seen[:length])).truncate(length), bottom
        row = min((k for k in range(rows) if column[k]), key=lambda k: column[k].valuation())
        inverse = ~column[row]
        pivots.append((row, [c * inverse for c in column]))
    raise Imprecise


def _composed(outer: list[PowerSeries], cover: Fraction) -> Iterator[PowerSeries]:
    """Yield the Taylor coefficients in ``U`` of ``sum outer[i] x^i``, where ``x = cover(U)``."""
    top, bottom = (p.list() for p in cover)
    # By Horner's rule, tails[i] holds those of outer[i] + outer[i+1] x + ....
    tails: list[list[PowerSeries]] = []
    for n, first in enumerate(outer):
        tails.append([first])
        for i in reversed(range(n)):
            tail, following, m = tails[i], tails[i + 1], n - i
            gain = [c * following[m - k] for k, c in enumerate(top[1 : m + 1], 1)]
            loss = [c * tail[m - k] for k, c in enumerate(bottom[1:m], 1)]
            tail.append(sum(gain[1:], gain[0]) - sum(loss, first.parent().zero()))
        yield tails[0][n]


def sections(problem: Problem, covers: list[Fraction]) -> list[Fraction]:
    """Return ``Q(x,0)`` and ``Q(0,y)`` as rational functions of ``U`` and ``V``."""
    ring, degree = covers[0][0].parent(), covers[0][0].degree()
    field, rows = ring.base_ring(), 3 * degree * (sum(problem.start) + 1) + _SPARE_ROWS
    axes = [[(k, 0) for k in range(2 * rows)], [(0, k) for k in range(2 * rows)]]
    if problem == problem.swapped():
        del axes[1]
    terms = field.default_prec()
    counts = count_ends(problem, terms, itertools.chain(*axes), field.characteristic())
    found = [
        _rational(_composed([field(counts[p]).add_bigoh(terms) for p in axis], cover), rows, ring)
        for axis, cover in zip(axes, covers, strict=False)
    ]
    return [found[0], found[-1]]


def _lifted(cover: Fraction, value: PowerSeries) -> PowerSeries:
    """Return the point ``value + O(t)`` above ``value``."""
    relation, field = cover[0] - value * cover[1], cover[0].base_ring()
    slope = relation.derivative()
    return newton(lambda u: relation(u) / slope(u), field(value), field.default_prec())


def _small_root(problem: Problem, value: int, field: Ring) -> PowerSeries:
    """Return ``Y_0(value)``."""
    t = field.gen()
    below, level, above = map(field.base_ring(), x_sections(problem.steps, QQ(value)))
    middle = 1 - t * level

    def step(y: PowerSeries) -> PowerSeries:
        return (t * (below + above * y**2) - middle * y) / (2 * t * above * y - middle)

    return newton(step, field.zero(), field.default_prec())


def local_curve(problem: Problem, covers: list[Fraction]) -> Curve:
    """Return the curve of bidegree (2, 2) that ``U`` and ``V`` lie on, through eight points."""
    field = covers[0][0].base_ring()
    # The curve is U V = 0 at t = 0, so that monomial is given the coefficient 1.
    others = [m for m in itertools.product(range(3), repeat=2) if m != (1, 1)]
    rows = []
    for value in range(2, 2 + len(others)):
        u = _lifted(covers[0], field(value))
        v = _lifted(covers[1], _small_root(problem, value, field))
        rows.append([*(u**i * v**j for i, j in others), -u * v])
    for k in range(len(rows)):
        best = min(range(k, len(rows)), key=lambda r: rows[r][k].valuation())
        rows[k], rows[best] = rows[best], rows[k]
        if not rows[k][k]:
            raise Imprecise
        inverse = ~rows[k][k]
        pivot = [c * inverse for c in rows[k]]
        rows = [[a - row[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    found = {monomial: row[-1] for monomial, row in zip(others, rows, strict=True)}
    return [[found.get((i, j), field.one()) for j in range(3)] for i in range(3)]


def transposed(curve: Curve) -> Curve:
    """Return the curve with ``U`` and ``V`` exchanged."""
    return [list(column) for column in zip(*curve, strict=True)]


def landmarks(problem: Problem, covers: list[Fraction], curve: Curve) -> list[list[PowerSeries]]:
    """Return values of ``U``, and of ``V``, on the orbits of the points with ``x y = 0``."""
    found: list[list[PowerSeries]] = [[], []]
    field = covers[0][0].base_ring()

    def fibre(axis: int, value: PowerSeries) -> list[PowerSeries]:
        columns = curve if axis else transposed(curve)
        return [field.sum(c * value**k for k, c in enumerate(column)) for column in columns]

    for first, view in enumerate((problem.swapped(), problem)):
        edge = QQ["s"]([view.steps.weight((i, -1)) for i in (-1, 0, 1)])
        axis, value = first, field.zero()
        if roots := edge.roots(multiplicities=False):
            other = _lifted(covers[1 - axis], field(field.base_ring()(min(roots))))
        elif edge.degree() == 0 and (double := fibre(axis, value))[2]:
            other = -double[1] / (2 * double[2])
        else:
            continue
        for _ in range(12):  # no finite orbit is longer
            axis, value, other = 1 - axis, other, value
            if value and all(value - known for known in found[axis]):
                found[axis].append(value)
            _, linear, square = fibre(axis, value)
            if not square:
                break
            other = -linear / square - other
    return found
