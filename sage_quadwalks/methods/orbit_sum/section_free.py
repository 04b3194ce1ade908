"""An identity that makes the orbit sum of large plane steps zero.

In the functional equation, the unknown series of ``x`` come over powers of ``y``, and those of
``y`` over powers of ``x``. A combination of the equation at the pairs of the orbit is section-free
if all such terms cancel (Bostan, Bousquet-Mélou and Melczer), and the orbit sum is what it makes of
the monomial of the start. ``S`` is constant on the orbit. So the sum is zero if that monomial is
itself made of fractions in ``x`` and ``S`` over those powers of ``y``, and of their like in ``y``.

A finite orbit has such a combination exactly if some step goes forward along each axis. If so, the
trace of ``f dx / (dS/dy)`` over the orbit serves, since for those powers ``dy / (y^k (S - s))`` has
no residue at 0 or at infinity. If not, the powers along one axis are as many as the pairs that
share the other coordinate, and their Vandermonde matrix leaves no combination.
"""

from __future__ import annotations

import itertools
from collections import defaultdict

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ...kernel.blocks import monomial, space_ring, step_function
from ...kernel.fractions import tidy
from ...steps import Problem, StepSet, Vector
from ...support.rings import polynomials
from ...support.sage_types import Polynomial, RationalFunction
from ..agreement import require_agreement

#: The largest exponents that are tried, in turn, and the most unknowns.
_SIZES, _UNKNOWNS = (2, 3, 4), 600


def _poles(steps: StepSet, axis: int) -> Polynomial:
    """Return the values of a coordinate, but 0, at which the other one is zero or infinite."""
    z, low, found = QQ["z"].gen(), min(step[axis] for step in steps), QQ["z"].one()
    for level in (extreme(step[1 - axis] for step in steps) for extreme in (min, max)):
        found *= sum(w * z ** (s[axis] - low) for s, w in steps.items if s[1 - axis] == level)
    return found.shift(-found.valuation()).radical()


def _candidates(steps: StepSet, size: int) -> list[tuple[Vector, int, RationalFunction]]:
    """Return each term's monomial, its power of ``S`` and its factor, the simplest first."""
    ring, found = space_ring(2), []
    for axis in (0, 1):
        z, poles = ring.fraction_field().gen(axis), _poles(steps, axis)
        factors = [z**i for i in sorted(range(-size, size + 1), key=abs)]
        factors += [z**i / poles(z) ** e for e in range(1, size) for i in range(poles.degree())]
        depths = range(min(step[1 - axis] for step in steps), 0)
        for depth, j, (rank, factor) in itertools.product(depths, range(size), enumerate(factors)):
            found.append((j, rank, (depth * axis, depth * (1 - axis)), factor))
    return [(section, j, factor) for j, _, section, factor in sorted(found, key=lambda c: c[:3])]


def as_sections(model: Problem) -> list[RationalFunction] | None:
    """Return such terms, in ``x``, ``y`` and ``S``, that add up to the monomial of the start.

    They are found by exact linear algebra. ``None`` does not mean that there are none, and is
    also the answer where no combination is section-free, so that there is no orbit sum.
    """
    if not all(any(step[axis] > 0 for step in model.steps) for axis in (0, 1)):
        return None
    ring, field = space_ring(2), polynomials("x", "y", "S").fraction_field()
    steps = step_function(model.steps)
    for size in _SIZES:
        candidates = _candidates(model.steps, size)
        if len(candidates) > _UNKNOWNS:
            break
        values = [monomial(ring, section) * steps**j * factor for section, j, factor in candidates]
        values.append(monomial(ring, model.start))
        below = lcm([value.denominator() for value in values])
        columns = [(v.numerator() * (below // v.denominator())).dict() for v in values]
        system = matrix(QQ, [[c.get(e, 0) for c in columns] for e in set().union(*columns)])
        reduced = system.echelon_form()
        if len(candidates) not in reduced.pivots():
            terms: dict[Vector, RationalFunction] = defaultdict(field.zero)
            for pivot, weight in zip(reduced.pivots(), reduced.column(-1), strict=False):
                section, j, factor = candidates[pivot]
                terms[section] += (
                    weight * field(factor * monomial(ring, section)) * field.gen(2) ** j
                )
            found = [tidy(term) for _, term in sorted(terms.items()) if term]
            total = sum(term(*ring.gens(), steps) for term in found)
            require_agreement(total == values[-1], "the orbit sum", model)
            return found
    return None
