"""Guess right factors of a proved operator or recurrence, and keep those that are proved."""

from __future__ import annotations

import itertools

from ...guessing.approximants import approximants, lift
from ...guessing.kinds import DIFFERENTIAL, RECURRENCE
from ...guessing.search import Bounds, guess
from ...operators import (
    PRecursive,
    Solution,
    coefficient_degree,
    decide_differential,
    decide_recurrence,
    differential_ring,
    factor_degree_bound,
    normalised,
    polynomials_modulo,
    primitive,
    right_gcd,
    terms_needed,
    terms_to_exclude,
    to_recurrence,
    unroll_modulo,
)
from ...support.sage_types import DifferentialOperator, Operator, Polynomial, RecurrenceOperator

#: Terms from which a smaller operator is guessed.
_GUESSED_FROM = 2500


def _size(operator: Operator) -> int:
    return int(operator.degree() + 1) * (coefficient_degree(operator) + 2)


def _proved_factor(solution: Solution, guessed: DifferentialOperator | None) -> Solution | None:
    """Return the series as a solution of a right factor, if the guess is proved to give one."""
    if not guessed or not (decision := decide_differential(solution, guessed)).holds:
        return None
    needed = terms_needed(to_recurrence(decision.divisor))
    return Solution(decision.divisor, tuple(solution.terms(needed)))


def _least_within(solution: Solution, degree: int) -> DifferentialOperator | None:
    """Guess the least operator, if its order is lower and its degree within a proved bound.

    Its derivatives have no higher degree, so the number of relations tells its order.
    """
    ring, order = differential_ring(), int(solution.operator.degree()) - 1
    spare = terms_to_exclude(solution, degree) - (order + 1) * (degree + 1)

    def image(prime: int) -> list[Polynomial] | None:
        nonlocal order, degree
        count = (order + 1) * (degree + 1) + spare
        terms = unroll_modulo(solution.sequence.recurrence, solution.initial, count, prime)
        derivatives = itertools.islice(DIFFERENTIAL.columns(terms, prime), order + 1)
        found = approximants([column[: count - order] for column in derivatives], degree, prime)
        if not found:
            return None
        if len(found) > 1:
            order -= len(found) - 1
            return image(prime)
        degree, coefficients = found[0].degree, found[0].polynomials
        return list(map(polynomials_modulo(prime), coefficients)) if any(coefficients[-1]) else None

    def accept(coefficients: list[Polynomial]) -> bool:
        return decide_differential(solution, ring(coefficients)).holds

    coefficients = lift(image, accept, "t")
    return ring(coefficients) if coefficients and order else None


def smaller_differential(solution: Solution) -> Solution | None:
    """Guess a differential operator of lower order, and return it if it is proved."""
    order, degree = int(solution.operator.degree()), factor_degree_bound(solution.operator)
    count = 3 * _size(solution.operator) + 60 + len(solution.initial)
    if degree is not None:
        count = terms_to_exclude(solution, degree)
        if count <= _GUESSED_FROM and (least := _least_within(solution, degree)):
            return _proved_factor(solution, least)
    terms = solution.terms(min(count, _GUESSED_FROM))
    return _proved_factor(solution, guess(DIFFERENTIAL, terms, None, Bounds(order - 1, degree))[0])


def least_recurrence(solution: PRecursive) -> RecurrenceOperator:
    """Return the recurrence of least positive order that is found and proved for all ``n >= 0``."""
    known = solution.recurrence
    if not known.degree():  # a polynomial
        support = [n + 1 for n, term in enumerate(solution.initial) if term]
        return known.parent()([0] * max(support, default=1) + [1])
    count = 3 * _size(known) + 60 + len(solution.initial)
    terms = solution.terms(min(count, _GUESSED_FROM))
    guessed, _ = guess(RECURRENCE, terms, None, Bounds(int(known.degree()) - 1))
    candidates = [known.parent()(primitive(known.list()))]
    if guessed:
        candidates.insert(0, right_gcd(known, guessed))
    for candidate in candidates:
        mended = RECURRENCE.mended(candidate, terms, len(terms))
        if mended and mended.degree() and decide_recurrence(solution, mended).holds:
            return normalised(mended)
    return known
