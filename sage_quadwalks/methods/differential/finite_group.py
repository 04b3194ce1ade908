"""The operator of a series of a model with a finite group, from any start and with any ending."""

from __future__ import annotations

import functools

from ...certificates import Certificate, certify
from ...certificates.data import write_polynomial, write_series
from ...checkers.differential.finite_group import ORDER
from ...checkers.differential.residue_formula import (
    DISTANCE,
    has_finite_group,
    residue_formula,
)
from ...checkers.differential.telescoper_residue import distance
from ...steps import At, Problem
from ...support.errors import UndecidedError
from .telescoper_reduction import connection, least_operator


@functools.lru_cache(maxsize=256)
def finite_group_operator(problem: Problem) -> Certificate | None:
    """Return the least operator that annihilates every part of the residue formula.

    The result is ``None`` unless the steps are small, in the plane, and have a finite group.
    """
    if not has_finite_group(problem):
        return None
    if distance(problem) > DISTANCE:
        raise UndecidedError(
            f"the coordinates of the start and the end add up to more than {DISTANCE}, "
            "the limit for this model: try coefficients()"
        )
    free = problem.variables()
    if free and (problem.diagonal or not any(isinstance(axis, At) for axis in problem.axes)):
        raise UndecidedError(
            f"with {free[0]} free, the other coordinate of the end must be fixed: give it a value"
        )
    formula = residue_formula(problem)
    systems, data = list(formula.algebraic_part), None
    if formula.has_period() and free:
        systems.append(formula.period_by_poles)
    elif formula.has_period():
        period, data = connection(*formula.period())
        systems.append(period)
    operator = least_operator(systems, ORDER)
    claim = {"series": write_series(problem), "operator": list(map(write_polynomial, operator))}
    return certify("finite-group", problem, claim, {"period": data})
