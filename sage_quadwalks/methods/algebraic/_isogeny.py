"""The cover of the x-line on which ``Q(x,0)`` becomes rational, as series modulo a prime.

Over Laurent series in ``t`` the kernel curve is a Tate curve, with some nome ``q``. If the
group is finite, the ``n``-th power of its translation is ``q^k``. If the orbit sum vanishes
too, ``Q(x,0)`` has that period, so it is a rational function on the curve of nome ``q^k``.
That curve's own line covers the x-line by a map ``x = phi(U)`` of degree ``k``, which is
Jacobi's transformation of order ``k`` up to homographies.

Nothing here is trusted: it only proposes the data of a certificate.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable
from math import atan2, isqrt

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...kernel.factorization import canonical_series, discriminant_coefficients
from ...steps import StepSet
from ...support.sage_types import Polynomial, PowerSeries, Rational, Ring


def rotation_number(steps: StepSet) -> Rational:
    """Return the valuation of the translation, divided by that of ``q``.

    The valuations ``(a, b)`` of ``x`` and ``y`` on the curve go round the polygon that is dual to
    the steps, whose lattice length is the valuation of ``q``. The two involutions reflect it in the
    points where ``a`` and ``b`` are greatest, so they compose to twice the arc between those.
    """
    square = itertools.product(range(-2, 3), repeat=2)
    cycle = [(a, b) for a, b in square if min(a * i + b * j for i, j in steps) == -1]
    cycle.sort(key=lambda point: atan2(point[1], point[0]))

    def middle(axis: int) -> Rational:
        most = max(point[axis] for point in cycle)
        places = [k for k, point in enumerate(cycle) if point[axis] == most]
        return QQ(sum(places)) / len(places)

    return 2 * (middle(1) - middle(0)) / len(cycle)


def newton(
    step: Callable[[PowerSeries], PowerSeries], start: PowerSeries, precision: int
) -> PowerSeries:
    """Return so many terms of a root, by Newton's method ``r -> r - step(r)`` from its first."""
    root, low = start, start.valuation() if start else 0
    for halvings in reversed(range(int(precision - 1).bit_length())):
        terms = -(-int(precision) >> halvings)
        root = root.lift_to_precision().add_bigoh(low + terms)
        root -= step(root)
    return root


def _square_root(series: PowerSeries) -> PowerSeries:
    """Return the square root with constant term 1."""
    root = series.power_series().sqrt()
    return series.parent()(root if root[0] == 1 else -root)


def _thetas(q: PowerSeries, z: PowerSeries, precision: int) -> tuple[PowerSeries, PowerSeries]:
    """Return the sums of ``q^(n^2+n) z^n`` and of ``q^(n^2) z^n`` over all integers ``n``."""
    odd, even = q.parent().zero(), q.parent().one()
    up = down = power = even  # z^n q^(n^2), z^-n q^(n^2) and q^n
    inverse = ~z
    for _ in range(isqrt(precision // q.valuation()) + 2):
        up, down = up * power, down * power * inverse
        odd += up + down
        power *= q
        up, down = up * power * z, down * power
        even += up + down
    return odd, even


def _nome(modulus: PowerSeries, precision: int) -> PowerSeries:
    """Return the nome of the curve whose squared elliptic modulus is ``modulus``."""

    def step(q: PowerSeries) -> PowerSeries:
        odd, even = _thetas(q, q.parent().one(), min(precision, q.prec()))
        value = q * (odd / even) ** 4
        return (value - modulus) * q / (value * (1 - value) * even**4)

    return newton(step, modulus / 16, precision)


def _legendre_form(
    steps: StepSet, field: Ring
) -> tuple[PowerSeries, PowerSeries, PowerSeries, PowerSeries]:
    """Return ``r, s, alpha, beta`` that put the branch points at ``+-sqrt(alpha)`` and
    ``+-1/sqrt(beta)`` in the coordinate ``(x - r)/(1 - s x)``."""
    t = field.gen()
    _, (c, d), (a, b) = canonical_series(discriminant_coefficients(steps, t), field.default_prec())
    # r and 1/s are the roots of the Jacobian of x^2 + a x + b and 1 + c x + d x^2.
    middle = 1 - b * d
    half = middle * (1 + _square_root(1 - (c - a * d) * (a - b * c) / middle**2))
    r, s = (b * c - a) / half, (a * d - c) / half
    alpha = -(r**2 + a * r + b) / (1 + a * s + b * s**2)
    beta = -(s**2 + c * s + d) / (1 + c * r + d * r**2)
    return r, s, alpha, beta


@functools.lru_cache(maxsize=8)
def cover(steps: StepSet, degree: int, field: Ring) -> tuple[Polynomial, Polynomial]:
    """Return ``A, B`` with ``phi = A/B``, normalised by ``B(0) = 1`` and ``phi = U + O(U^3)``.

    ``field`` is a ring of Laurent series, and the kernel curve must have genus 1.
    """
    precision = field.default_prec()
    ring = PolynomialRing(field, "U")
    U = ring.gen()
    r, s, alpha, beta = _legendre_form(steps, field)
    q = _nome(alpha * beta, precision)

    def square(z: PowerSeries) -> PowerSeries:
        odd, even = _thetas(q**degree, z, precision)
        return z * (odd / even) ** 2

    # The transformation is odd; the squares of its zeros and poles are theta quotients.
    branch = square(field.one())
    ratios = [branch / square(-(q**j)) for j in range(1, degree)]
    scale = 1 / alpha
    for j, ratio in enumerate(ratios, 1):
        scale *= (1 - ratio) ** (-2 if j % 2 else 2)
    parts = [U, ring.one()]
    for j, ratio in enumerate(ratios, 1):
        parts[j % 2] *= 1 - scale * ratio * U**2
    top, bottom = parts[0] + r * parts[1], parts[1] + s * parts[0]

    slope = top.derivative()
    origin = newton(lambda u: top(u) / slope(u), -r, precision)
    top, bottom = top(U + origin), bottom(U + origin)
    first = top[1] / bottom[0]
    second = (top[2] - first * bottom[1]) / bottom[0]
    line = first + second / first * U
    top, bottom = (
        ring.sum(p[i] * U**i * line ** (degree - i) for i in range(low, degree + 1))
        for p, low in ((top, 1), (bottom, 0))
    )
    return top / bottom[0], bottom / bottom[0]
