"""The constants in the asymptotics of a series, from the harmonic function of the tilted walk."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import replace
from math import gcd, prod

from sage.rings.real_arb import RealBallField

from ...certificates import Theorem, check_lemma
from ...certificates.data import fields, read_list, require
from ...steps import Problem, StepSet
from ...support.errors import CertificateError
from ...support.prose import Math, Prose
from ...support.sage_types import Ball, Json
from ..asymptotics import cone
from ..asymptotics.asymptotics import directions
from ..asymptotics.leading_term import LeadingTerm, read_claim
from ..asymptotics.tilt import Tilt
from . import _drifting, _still
from ._small_steps import KERNEL_CURVE, input_bits
from .accuracy import read_digits, refine_all, require_digits
from .exit_law import ExitLaw
from .wedge import DESCRIPTION, FARTHEST, RASCHEL, Harmonic, probabilities

_PINNED = Prose(
    "By the local limit theorem, the walk goes from {} to {} with a probability asymptotic to {}, "
    "times the index of the lattice of the differences of the steps if the length allows that end. "
    "Here {} is the determinant of the covariance, and {} belongs to the reversed steps. The ends "
    "are summed with their marks, through the generating function of {}.",
    *(Math("s", "s"), Math("e", "e")),
    Math(
        "h(s) h'(e) sqrt(D) Gamma(nu+1) / (2 theta n^(nu+1))",
        r"h(s)\,h'(e)\,\sqrt{D}\,\Gamma(\nu+1)/(2\theta\,n^{\nu+1})",
    ),
    *(Math("D", "D"), Math("h'", "h'"), Math("h'", "h'")),
)
_FREE = Prose(
    "The constant is {} at the start, times the integral of the leading term of the heat kernel "
    "of the wedge over the ends, which is a value of the gamma function.",
    Math("h", "h"),
)
_SURVIVAL = Prose(
    "The walk never leaves with the probability 1, less the Green function along each wall times "
    "the probability of a step across it, counting a step across both once. On the diagonal, the "
    "local central limit theorem for the difference of the coordinates gives a further factor."
)
_HEIGHT = Prose(
    "Alone, the coordinate without drift has the harmonic function {}, and the constants of a "
    "simple walk with its variance. Subtracting the walks that first leave through the other wall "
    "replaces that function by itself less its mean at the exit, a sum of the Green function.",
    Math("j + 1", "j + 1"),
)


def _require_exponent(known: LeadingTerm) -> None:
    """Reject a lemma that states the growth alone, beside which a constant means nothing."""
    require(known.exponent is not None, "the exponent is not proved")


def _span(tilt: Tilt) -> int:
    """Return the spacing of the values that ``i - j`` can have at a given length."""
    first, *others = (a - b for a, b in tilt.steps)
    return gcd(*(other - first for other in others))


def _without_drift(known: LeadingTerm, tilt: Tilt, pinned: int, bits: int) -> list[Ball]:
    problem = replace(known.problem, steps=tilt.steps)
    corners = (*problem.start, *(getattr(axis, "position", 0) for axis in problem.axes))
    require(max(corners) <= FARTHEST, f"a coordinate of the start or the end passes {FARTHEST}")
    h = Harmonic.of(tilt, precision := bits + 32 + 6 * sum(corners))
    if pinned == 2:
        point = [tilt.generator.evaluate(c, precision) for c in tilt.point]
        ends = _still.pinned_ends(problem, h, point, known.period, bits)
    elif not pinned:
        ends = [_still.free_ends(h)]
    else:
        ends = [_span(tilt) * _still.diagonal_ends(h)] * known.period
    at_start = h.at(problem.start)
    return [at_start * end for end in ends]


def _mirrored(known: LeadingTerm, tilt: Tilt, k: int, bits: int) -> list[Ball]:
    """Return the constants if coordinate ``k`` is pinned, and the other is free and symmetric."""
    flip = (-1, 1) if k else (1, -1)
    mirror = {(a * flip[0], b * flip[1]): w for (a, b), w in tilt.weights.items()}
    require(mirror == tilt.weights, "a free direction beside a pinned one needs an operator")
    p, start, axes = probabilities(tilt, bits + 32), known.problem.start, known.problem.axes
    walks, point = (_drifting.swapped(p), p), tilt.generator.evaluate(tilt.point[k], bits + 32)
    free = _drifting.half_line(walks[1 - k], start[1 - k], axes[1 - k], None, 0)
    factor = (start[0] + 1) * (start[1] + 1) * free
    return [
        factor * _drifting.half_line(walks[k], start[k], axes[k], point, n)
        for n in range(known.period)
    ]


def _with_drift(known: LeadingTerm, tilt: Tilt, pinned: int, bits: int) -> list[Ball]:
    problem, p = known.problem, probabilities(tilt, input_bits(bits))
    if tilt.drift((1, 0)) and tilt.drift((0, 1)):
        result = _drifting.survival(p, problem.start, bits)
        if problem.diagonal:
            variance = sum(weight * (a - b) ** 2 for (a, b), weight in p.items())
            result *= _span(tilt) / (2 * result.parent().pi() * variance).sqrt()
        return [result] * known.period
    k = int(bool(tilt.drift((1, 0))))  # the coordinate without drift
    walk, start = (p, problem.start) if k else (_drifting.swapped(p), problem.start[::-1])
    point = tilt.generator.evaluate(tilt.point[k], input_bits(bits)) if pinned else None
    at_start = _drifting.height(walk, start, bits)
    return [
        at_start * _drifting.half_line(walk, start[1], problem.axes[k], point, n)
        for n in range(known.period)
    ]


@functools.lru_cache(maxsize=16)
def with_constants(known: LeadingTerm, digits: int) -> Theorem[LeadingTerm]:
    """Return the leading term with its constants, from the fact of a lemma ``asymptotics``."""
    tilt, problem = known.tilt, known.problem
    _require_exponent(known)
    if tilt is None or not tilt.steps.is_small_plane():
        raise CertificateError("the harmonic function is known for small steps in the plane")
    free, pinned = directions(replace(problem, steps=tilt.steps), tilt) or ([], [])
    mirrored = bool(free and pinned and not problem.diagonal)
    still = len(free + pinned) == 2 and not mirrored

    def enclose(bits: int) -> list[Ball]:
        point = (tilt.generator.evaluate(c, bits + 64) for c in tilt.point)
        factor = prod(c**k for c, k in zip(point, problem.start, strict=True))
        if mirrored:
            balls = _mirrored(known, tilt, pinned[0].index(1), bits)
        else:
            balls = (_without_drift if still else _with_drift)(known, tilt, len(pinned), bits)
        zero = RealBallField(bits)(0)
        return [zero if n in known.empty else factor * ball for n, ball in enumerate(balls)]

    fact = replace(known, constants=refine_all(enclose, digits))
    steps: tuple[Prose, ...]
    if mirrored:
        steps = (Prose("So the constant is the product of those of two walks on a half-line."),)
    elif still:
        steps = (DESCRIPTION, _PINNED if len(pinned) == 2 else _FREE)
    else:
        steps = (_HEIGHT if free + pinned and not problem.diagonal else _SURVIVAL, KERNEL_CURVE)
    last = Prose("Undoing the tilt multiplies by the monomial of the start at the point.")
    return Theorem(fact.statement_with_constants(), (*steps, last), (RASCHEL,) * still, fact)


def tilted_model(known: LeadingTerm) -> Problem | None:
    """Return the tilted walk if it drifts away from every wall, and all its ends weigh the same."""
    tilt, problem = known.tilt, known.problem
    if (
        tilt is None
        or problem.diagonal
        or directions(replace(problem, steps=tilt.steps), tilt) != ([], [])
    ):
        return None
    steps = StepSet.of(((s, w[0]) for s, w in tilt.weights.items()), len(problem.axes))
    return replace(problem, steps=steps).complete()


def from_survival(known: LeadingTerm, law: Theorem[ExitLaw], digits: int) -> Theorem[LeadingTerm]:
    """Return the leading term with its constant, from the exit law of the ``tilted_model``."""
    _require_exponent(known)
    factor = prod(
        v**k for v, k in zip(cone.values(known.problem), known.problem.start, strict=True)
    )
    ball = factor * law.fact.survival
    require(ball.accuracy() > 10 * digits // 3, "the probability of survival has too few digits")
    fact = replace(known, constants=(ball,))
    last = Prose("The constant is that probability, times the monomial of the start at the point.")
    steps = (Prose("Lemma. {}", law.claim), *law.proof, last)
    return Theorem(fact.statement_with_constants(), steps, law.relies_on, fact)


def check(model: Problem, claim: Mapping[str, Json], proof: object) -> Theorem[LeadingTerm]:
    """Check the growth, the exponent, the period and the digits of the constants of a series."""
    problem = read_claim(claim, model, "constants", "digits")
    digits = read_digits(claim["digits"])
    keys = ["survival"] if isinstance(proof, dict) and "survival" in proof else []
    first, *survival = fields(proof, "the proof", "bound", *keys)
    bound = check_lemma(model, first, LeadingTerm, "asymptotics")
    require(bound.fact.problem == problem, "the lemma is about another series")
    bound.fact.require_claim(claim)
    if not survival:
        theorem = with_constants(bound.fact, digits)
    elif tilted := tilted_model(bound.fact):
        theorem = from_survival(
            bound.fact, check_lemma(tilted, survival[0], ExitLaw, "exit-law"), digits
        )
    else:
        raise CertificateError("the tilted walk does not drift away from every wall")
    claimed = read_list(claim["constants"], "the constants", theorem.fact.period)
    require_digits(theorem.fact.constants, claimed, digits)
    return replace(
        theorem,
        proof=(*bound.proof, *theorem.proof),
        relies_on=(*bound.relies_on, *theorem.relies_on),
    )
