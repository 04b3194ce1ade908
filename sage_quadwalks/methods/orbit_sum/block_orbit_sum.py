"""The orbit sum of steps that go forward by at most 1, found without the orbit.

Along one axis, the sum over the roots of ``S(X) = S(x)`` that removes the unknown boundary terms
is the derivative of a polynomial in ``S``: a Faber polynomial, which its non-negative part fixes.
Completing a monomial in that way along each axis in turn either comes to rest, at the orbit
sum, or fails.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence

from ...certificates import Certificate, certify
from ...certificates.data import write_fraction
from ...checkers.orbit_sum.block_orbit_sum import (
    DEGREE,
    PRODUCT_TERMS,
    TERMS,
    Block,
    product_size,
    quotient,
)
from ...kernel.blocks import common_slope, laurent_terms, monomial, space_ring
from ...kernel.fractions import tidy
from ...steps import Problem, StepSet, Vector
from ...support.sage_types import Json, RationalFunction

#: The terms that a completion may have, over the square of the number of its axes.
_GROWTH = 400


def _leading(fraction: RationalFunction, axis: int) -> tuple[int, RationalFunction]:
    """Return the degree and the leading coefficient along an axis."""
    top, bottom = fraction.numerator(), fraction.denominator()
    x = top.parent().gen(axis)
    a, b = top.degree(x), bottom.degree(x)
    return a - b, top.coefficient({x: a}) / bottom.coefficient({x: b})


def _completed(factor: RationalFunction, inner: RationalFunction, axis: int) -> RationalFunction:
    """Return the derivative of a polynomial in ``inner`` with the same non-negative part."""
    slope, rest = inner.derivative(factor.numerator().parent().gen(axis)), factor
    forward = _leading(inner, axis)[1]
    while rest and (top := _leading(rest, axis))[0] >= 0:
        # Sage cancels no constants in a fraction: left alone, they double in length at each turn.
        rest = tidy(rest - top[1] / forward * slope * (inner / forward) ** top[0])
    return tidy(factor - rest)


def _factor(
    start: Vector, inners: dict[int, RationalFunction], most: int
) -> RationalFunction | None:
    """Complete the monomial of the start along the axes of one block, until nothing changes."""
    factor = monomial(space_ring(len(start)), tuple(c * (k in inners) for k, c in enumerate(start)))
    resting = 0
    for axis in list(inners) * (2 * len(inners) + 3):
        previous, factor = factor, _completed(factor, inners[axis], axis)
        parts = factor.numerator(), factor.denominator()
        if (
            laurent_terms(factor, inners) is None
            or sum(p.number_of_terms() for p in parts) > most
            or max(max(p.degrees()) for p in parts) > DEGREE
        ):
            return None
        resting = resting + 1 if factor == previous else 1
        if resting == len(inners):
            return factor
    return None


def _next_block(steps: StepSet, earlier: list[int], left: list[int]) -> tuple[int, ...]:
    """Return the fewest axes after which the others can still be treated."""
    return next(
        axes
        for size in range(1, len(left) + 1)
        for axes in itertools.combinations(left, size)
        if all(common_slope(steps, [*earlier, *axes], k) for k in left if k not in axes)
    )


@functools.lru_cache(maxsize=256)
def find_blocks(steps: StepSet, start: Vector, walls: tuple[int, ...]) -> list[Block] | None:
    """Return the blocks of the ``walls`` with their factors, if they are found."""
    if any(max((s[k] for s in steps), default=0) != 1 for k in walls) or max(start) > DEGREE // 4:
        return None
    earlier: list[int] = []
    blocks, left = [], list(walls)
    while left:
        axes = _next_block(steps, earlier, left)
        inners = {k: inner for k in axes if (inner := common_slope(steps, earlier, k))}
        factor = _factor(start, inners, min(TERMS, _GROWTH * len(axes) ** 2))
        if factor is None:
            return None
        blocks.append((axes, factor))
        earlier, left = [*earlier, *axes], [k for k in left if k not in axes]
    return blocks


def write_blocks(blocks: Sequence[Block]) -> list[Json]:
    """Return the data of the blocks."""
    return [{"axes": list(axes), "factor": write_fraction(factor)} for axes, factor in blocks]


def block_orbit_sum(model: Problem) -> Certificate | None:
    """Return the certificate that ``x y Q`` is the positive part of a fraction, if one is found."""
    blocks = find_blocks(model.steps, model.start, tuple(range(model.steps.dimension)))
    if blocks is None or product_size(blocks) > PRODUCT_TERMS:
        return None
    claim = {"fraction": write_fraction(quotient(model, blocks)[1])}
    return certify("block-orbit-sum", model, claim, {"blocks": write_blocks(blocks)})
