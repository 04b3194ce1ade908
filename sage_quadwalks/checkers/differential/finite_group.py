"""The kind ``finite-group``: an operator annihilates a series of a model with a finite group.

The start and the ending are any. The checker writes the series as a period plus algebraic
functions, and sees that the operator annihilates each of them.
"""

from __future__ import annotations

from itertools import count, islice

from sage.arith.functions import lcm
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

from ... import counting
from ...certificates import Theorem
from ...certificates.data import (
    fields,
    read_choice,
    read_list,
    read_polynomial,
    read_series,
    require,
)
from ...operators import apply_operator, differential_ring, normalised
from ...steps import Problem
from ...support.prose import Math, Prose
from ...support.rings import polynomials
from ...support.sage_types import DifferentialOperator, Polynomial, Ring
from .annihilators import read_operator
from .residue_formula import TATE, ResidueFormula, residue_formula
from .telescoper import Telescoper
from .telescoper_reduction import DEGREE, System, check_connection, named
from .telescoper_residue import RADICAL, RADICAL_BASIS, distance

#: The largest order of an operator.
ORDER = 60
#: Counted terms on which the operator is tried, although the proof does not need them.
_SPARE = 12


def operator_ring(problem: Problem) -> Ring:
    """Return the operators in ``Dt``, with the free variable in their coefficients."""
    if not problem.variables():
        return differential_ring()
    base = polynomials("t", *problem.variables())
    return OrePolynomialRing(base, base.derivation(base.gen(0)), "Dt")


def _read_coefficients(data: object, problem: Problem) -> list[Polynomial]:
    if not problem.variables():
        return read_operator(data, differential_ring(), ORDER).list()
    rows = read_list(data, "the operator")
    require(1 <= len(rows) <= ORDER + 1, f"the operator must have an order from 0 to {ORDER}")
    found = [read_polynomial(row, "a coefficient", polynomials("t", "u"), DEGREE) for row in rows]
    require(found[-1], "the leading coefficient of the operator is zero")
    return found


def _period(formula: ResidueFormula, data: object) -> tuple[list[System], list[Prose]]:
    """Return the system of the period, if there is one, and how it is found."""
    if not formula.has_period():
        read_choice(data, "the period of an orbit sum that is zero", None)
        return [], [Prose("One of the two orbit sums is zero, and so is the period.")]
    if formula.problem.variables():
        read_choice(data, "the period of a series with a free variable", None)
        line = Prose(
            "The polar parts of the form write the period by the complete elliptic integrals of "
            "the three kinds, whose derivatives in t are classical."
        )
        return [formula.period_by_poles], [line]
    form, delta = formula.period()
    connection = check_connection(data, form, delta)
    line = Prose(
        "Here {}, where {} and {}.",
        Math("OS(f) OS(g) dz = s dx/sqrt(Delta)", r"OS(f)\,OS(g)\,dz = s\,dx/\sqrt\Delta"),
        named("s", form),
        named("Delta", delta, r"\Delta"),
    )
    return [connection], [line, connection.explain(RADICAL, RADICAL_BASIS)]


def _packed(polynomial: Polynomial, width: int) -> Polynomial:
    """Return a polynomial in ``t`` and ``u`` at ``u = t^width``, if no two terms then meet."""
    return QQ["t"]({i + width * j: c for (i, j), c in polynomial.dict().items()})


def _annihilates(operator: list[Polynomial], system: System) -> bool:
    """Return whether the image of the system's function has the coordinates zero.

    With a free variable, the products are taken at ``u = t^width``. The width passes their degree
    in ``t``, so no two terms meet.
    """
    if operator[0].parent().ngens() == 1:
        return not any(system.apply(operator)[0])
    vectors = list(islice(system.derivatives(), len(operator)))
    below = lcm([q for _, q in vectors])
    scales, t = [below // q for _, q in vectors], below.parent().gen(0)
    width = 1 + sum(
        max(0, *(p.degree(t) for p in factors))
        for factors in (operator, scales, [a for entries, _ in vectors for a in entries])
    )
    image = [QQ["t"].zero()] * len(system.rows)
    for c, scale, (entries, _) in zip(operator, scales, vectors, strict=True):
        factor = _packed(c, width) * _packed(scale, width)
        image = [a + factor * _packed(b, width) for a, b in zip(image, entries, strict=True)]
    return not any(image)


def _fits_counts(operator: DifferentialOperator, problem: Problem) -> bool:
    """Try the operator on counted terms, at a value of a free variable that keeps its order."""
    terms = counting.count(problem, int(operator.degree()) + distance(problem) + _SPARE)
    if problem.variables():
        u = operator.base_ring().gen(1)
        value = next(v for v in count(2) if operator.leading_coefficient().subs({u: v}))
        operator = differential_ring()([_packed(c.subs({u: value}), 0) for c in operator.list()])
        terms = [c(value) for c in terms]
    # A common power of t would push the image past the counted terms.
    return not any(apply_operator(normalised(operator), terms))


def check(model: Problem, claim: object, proof: object) -> Theorem[Telescoper]:
    """Check that the operator annihilates each part of the residue formula."""
    series, data = fields(claim, "the claim", "series", "operator")
    problem = read_series(series, model)
    formula = residue_formula(problem)
    coefficients = _read_coefficients(data, problem)
    ring = operator_ring(problem)
    operator = ring([ring.base_ring()(c.dict()) for c in coefficients])
    require(_fits_counts(operator, problem), "the operator fails on the counted terms")
    periods, lines = _period(formula, fields(proof, "the proof", "period")[0])
    require(
        all(_annihilates(coefficients, part) for part in (*periods, *formula.algebraic_part)),
        "the operator does not annihilate every part of the series",
    )
    steps = [
        *formula.explain(),
        *lines,
        Prose(
            "The other terms are constant multiples of conjugates of algebraic functions, which "
            "the checker computes. In coordinates over the rational functions, L maps each of "
            "these to zero, and the period too."
        ),
    ]
    statement = Prose(
        "For {}, the series {} is annihilated by {}.",
        model.walks(),
        problem.symbol(),
        named("L", operator),
    )
    return Theorem(statement, tuple(steps), (TATE,), Telescoper(problem, operator))
