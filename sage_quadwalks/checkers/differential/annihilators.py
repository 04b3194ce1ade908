"""Operators as data, and what the checkers of operators share."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any, TypeVar

from ...certificates import SeriesFact, Theorem, check_lemma
from ...certificates.data import (
    read_list,
    read_polynomial,
    read_series,
    require,
    require_small,
    write_polynomial,
)
from ...operators import (
    PRecursive,
    Solution,
    apply_operator,
    coefficient_degree,
    terms_needed,
    to_recurrence,
)
from ...steps import Problem
from ...support.sage_types import DifferentialOperator, Json, Operator, RecurrenceOperator, Ring
from .._counted import counted

#: The order of an operator, and the places in its table of coefficients.
ORDER, SIZE = 500, 100_000
#: Terms that a checker counts as walks.
COUNTED = 1000
#: Counted terms, beyond those that the proof needs, on which an operator is tried.
_SPARE = 8
_Fact = TypeVar("_Fact", bound=SeriesFact)


@dataclass(frozen=True)
class Annihilator(SeriesFact):
    """``operator`` annihilates the series of ``problem``, whose terms ``solution`` gives.

    With ``minimal``, no operator of lower order does.
    """

    operator: DifferentialOperator
    solution: Solution
    minimal: bool = False


@dataclass(frozen=True)
class Recurrence(SeriesFact):
    """``operator`` annihilates the coefficients of ``problem``, for all ``n >= 0``.

    ``sequence`` gives them, by another recurrence if this one needs too many initial terms.
    """

    operator: RecurrenceOperator
    sequence: PRecursive


def is_within_limits(operator: Operator) -> bool:
    """Return whether a certificate may hold the operator."""
    order = operator.degree()
    return order <= ORDER and (order + 1) * (coefficient_degree(operator) + 1) <= SIZE


def write_operator(operator: Operator) -> list[Json]:
    """Return the data of an operator: its coefficients, from the lowest order."""
    return [write_polynomial(c) for c in operator.list()]


def read_operator(data: object, ring: Ring, order: int = ORDER) -> Any:
    """Return a non-zero element of one of the two rings of operators."""
    entries = read_list(data, "the operator")
    require(1 <= len(entries) <= order + 1, f"the operator must have an order from 0 to {order}")
    coefficients = [
        read_polynomial(c, "a coefficient of the operator", ring.base_ring()) for c in entries
    ]
    require(coefficients[-1], "the leading coefficient of the operator is zero")
    operator = ring(coefficients)
    require_small(is_within_limits(operator), f"the operator has more than {SIZE} coefficients")
    return operator


def read_series_lemma(
    model: Problem, series: object, lemma: object, fact: type[_Fact], *kinds: str
) -> Theorem[_Fact]:
    """Check a lemma about the series of a claim, which has no free variable."""
    problem = read_series(series, model)
    require(not problem.variables(), "the series has a free variable")
    theorem = check_lemma(model, lemma, fact, *kinds)
    require(theorem.fact.problem == problem, "the lemma is about another series")
    return theorem


@functools.lru_cache(maxsize=16)  # the search asks, and then the checker
def counted_solution(problem: Problem, operator: DifferentialOperator) -> Solution:
    """Return the series as a solution of a differential operator that annihilates it."""
    needed = terms_needed(to_recurrence(operator))
    require_small(needed <= COUNTED, f"the proof would need more than {COUNTED} counted terms")
    terms = counted(problem, needed + int(operator.degree()) + _SPARE)
    require(not any(apply_operator(operator, terms)), "the operator fails on the counted terms")
    return Solution(operator, tuple(terms[:needed]))
