"""The kind ``orbit-sum``: ``x y Q`` is the positive part of the orbit sum over the kernel.

The proof lists the orbit. For each pair but the first, the checker finds a linear form that keeps
the expansion of that pair's term out of the open quadrant.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from ...certificates import SeriesFact, Theorem
from ...certificates.data import (
    fields,
    read_choice,
    read_fraction,
    read_list,
    require,
    require_small,
)
from ...kernel.constraints import missing_direction
from ...kernel.fractions import tidy
from ...kernel.sections import kernel_polynomial
from ...steps import Problem
from ...support.prose import Math, Prose, formula
from ...support.rings import polynomials
from ...support.sage_types import RationalFunction
from ..differential.telescoper_reduction import named

#: The largest coordinate of a start point: the orbit sum has degrees of a few times this.
START = 60
#: The largest degree in a pair of the orbit, and coefficient of a linear form.
DEGREE = 8
#: The largest number of pairs.
PAIRS = 12

LIPSHITZ = (
    "L. Lipshitz, The diagonal of a D-finite power series is D-finite, J. Algebra 113 (1988): "
    "diagonals, and so positive parts, of rational series are D-finite."
)


@dataclass(frozen=True)
class OrbitSumSolution(SeriesFact):
    """``x y Q`` is the positive part of ``fraction``, which is ``orbit_sum / K``.

    Each coefficient in ``t`` is expanded at infinity: in the variable ``first``, and then the
    coefficients of that series in the other one. ``proof`` shows this, and cites nothing.
    """

    orbit_sum: RationalFunction
    fraction: RationalFunction
    first: str
    proof: tuple[Prose, ...]


def separating_form(pair: tuple[RationalFunction, ...], first: str) -> tuple[int, ...] | None:
    """Return weights of ``x, y`` under which no term in the expansions of ``pair`` weighs over 0.

    With ``m`` the leading term of ``D``, the expansion of ``N/D`` is ``N/m`` times the sum of
    the powers of ``1 - D/m``. So it is enough that no term of ``N`` or ``D`` outweighs ``m``.
    """
    shifts = []
    for fraction in pair:
        below = [tuple(e) for e in fraction.denominator().exponents()]
        m = max(below, key=lambda e: e if first == "x" else e[::-1])
        shifts += [(i - m[0], j - m[1]) for i, j in [*below, *fraction.numerator().exponents()]]
    forms = sorted(itertools.product(range(DEGREE + 1), repeat=2), key=sum)[1:]
    return next((f for f in forms if all(f[0] * i + f[1] * j <= 0 for i, j in shifts)), None)


def alternating_sum(
    problem: Problem, pairs: Sequence[tuple[RationalFunction, ...]]
) -> tuple[RationalFunction, RationalFunction]:
    """Return the orbit sum over ``pairs``, in ``x, y``, and its quotient by ``K``."""
    a, b = problem.start
    terms = [(-1) ** k * X ** (a + 1) * Y ** (b + 1) for k, (X, Y) in enumerate(pairs)]
    total = sum(terms[1:], terms[0])
    kernel = kernel_polynomial(problem.steps)
    ring = kernel.parent()
    x, y, _ = ring.gens()
    return total, tidy(x * y * ring(total.numerator()) / (ring(total.denominator()) * kernel))


def _read_orbit(
    model: Problem, rows: object, first: str
) -> list[tuple[RationalFunction, RationalFunction, tuple[int, ...] | None]]:
    ring = polynomials("x", "y")
    x, y = ring.fraction_field().gens()

    def step_polynomial(X: RationalFunction, Y: RationalFunction) -> RationalFunction:
        (a, b), (c, d) = ((Z.numerator(), Z.denominator()) for Z in (X, Y))
        across, up = {-1: b * b, 0: a * b, 1: a * a}, {-1: d * d, 0: c * d, 1: c * c}
        return sum(w * across[i] * up[j] for (i, j), w in model.steps.items) / (a * b * c * d)

    S = step_polynomial(x, y)
    rows = read_list(rows, "the orbit")
    count = len(rows)
    require(count % 2 and count < PAIRS, f"the orbit needs an even size, of at most {PAIRS}")
    orbit: list[tuple[RationalFunction, RationalFunction, tuple[int, ...] | None]] = [(x, y, None)]
    for k, row in enumerate(rows, 1):
        pair = read_list(row, "a pair of the orbit", 2)
        X, Y = (read_fraction(c, "a pair of the orbit", ring, DEGREE) for c in pair)
        require(
            (X, Y)[k % 2] == orbit[-1][k % 2],
            f"pair {k} of the orbit shares no coordinate with the one before it",
        )
        require(
            step_polynomial(X, Y) == S,
            f"pair {k} of the orbit changes the step polynomial",
        )
        form = separating_form((X, Y), first)
        require(form, f"no weights keep the expansion of pair {k} out of the quadrant")
        orbit.append((X, Y, form))
    require(orbit[-1][0] == x, "the orbit does not close")
    return orbit


def check(model: Problem, claim: object, proof: object) -> Theorem[OrbitSumSolution]:
    """Check that the positive part of the claimed fraction is ``x y Q``."""
    model.steps.require_small_plane("an orbit sum")
    # With steps in all four directions, each pair leaves only two choices for the next.
    missing = missing_direction(model.steps)
    require(not missing, f"no step is {missing}, so the model has no orbit")
    require_small(
        max(model.start) <= START, f"a coordinate of the start passes the limit of {START}"
    )
    data, first = fields(claim, "the claim", "fraction", "first")
    read_choice(first, "the first variable", "x", "y")
    (rows,) = fields(proof, "the proof", "orbit")
    orbit = _read_orbit(model, rows, first)
    total, fraction = alternating_sum(model, [(X, Y) for X, Y, _ in orbit])
    degree = max(fraction.numerator().degree(), fraction.denominator().degree())
    require(
        read_fraction(data, "the fraction", fraction.numerator().parent(), degree) == fraction,
        "the fraction is not the orbit sum divided by the kernel",
    )

    start = polynomials("x", "y").monomial(*(c + 1 for c in model.start))
    second = "y" if first == "x" else "x"
    terms = Math("X^i Y^j", "X^i Y^j")
    identity = Prose(
        "{} is the part with positive powers of x and y of {}, where each coefficient in t is "
        "expanded in powers of 1/{} and then of 1/{}",
        Math("x y Q(x,y;t)", "xy\\,Q(x,y;t)"),
        named("R", fraction),
        first,
        second,
    )
    steps = (
        Prose(
            "Adding one step at a time gives {}, where {}, and F and G account for the steps "
            "that would leave the quadrant.",
            formula("K x y Q(x,y) = %s - F(x) - G(y)", "K\\,xy\\,Q(x,y) = %s - F(x) - G(y)", start),
            Math("K = 1 - t S(x,y)", "K = 1 - t\\,S(x,y)"),
        ),
        Prose(
            "The pairs (X, Y) = " + ", ".join(["{}"] * len(orbit)) + " leave S unchanged, and "
            "around this cycle they share in turn their second and their first coordinate. In "
            "the alternating sum of the equation over the pairs F and G cancel, so the "
            "alternating sum of {} is R.",
            *(formula("(%s, %s)", "\\left(%s, %s\\right)", X, Y) for X, Y, _ in orbit),
            Math("X Y Q(X,Y)", "XY\\,Q(X,Y)"),
        ),
        Prose(
            "To the pairs after the first attach the weights {} for (x, y). In X and in Y, no "
            "term of the numerator or of the denominator weighs more than the leading term of "
            "the denominator. So every term in the expansion of {}, for positive i and j, has "
            "weight at most 0, and does not have two positive exponents. Only the first pair "
            "contributes to the positive part.",
            ", ".join(str(form) for _, _, form in orbit[1:]),
            terms,
        ),
    )
    finiteness = Prose(
        "The expansion of R lies in a translate of a cone that holds no line, so a change of "
        "monomials makes it a rational power series, and its positive part a diagonal. That is "
        "D-finite."
    )
    statement = Prose("For {}, {}. Hence {} is D-finite.", model.walks(), identity, model.symbol())
    fact = OrbitSumSolution(
        model, total, fraction, first, (Prose("We first show that {}.", identity), *steps)
    )
    return Theorem(statement, (*steps, finiteness), (LIPSHITZ,), fact)
