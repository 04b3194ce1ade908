"""Solve a model by its orbit sum, where the steps are not the small ones of the plane."""

from __future__ import annotations

import functools
import itertools

from ...certificates import Certificate, certify, lemma_of
from ...certificates.data import write_fraction
from ...checkers.orbit_sum.positive_part import START, directions, orders, quotient, separates
from ...group import enumeration
from ...steps import Problem
from ...support.defaults import BOUND
from ...support.errors import NotDefinedError, QuadwalksError, TooLargeError, UndecidedError
from ..group.involutions import finite_order, general_order, require_finite
from ..group.orbit_size import orbit_size
from .block_orbit_sum import block_orbit_sum
from .section_free import as_sections

#: The orders of expansion that are tried.
_ORDERS = 24


def _by_group(model: Problem) -> Certificate:
    size, dimension = finite_order(model), model.steps.dimension
    if max(model.start) > START:
        raise TooLargeError(f"the orbit sum is expanded only for a start within {START}")
    total, fraction = quotient(model, size)
    if not total:
        raise NotDefinedError("the orbit sum is zero, so its positive part is not the series")
    _, *others = enumeration.elements(model.steps, size).values()
    candidates = sorted(
        itertools.product(range(5 if dimension < 5 else 3), repeat=dimension), key=sum
    )
    for order in orders(dimension)[:_ORDERS]:
        forms = [
            next((list(form) for form in candidates if separates(form, vectors)), None)
            for vectors in (directions(point, order) for point in others)
        ]
        lemma = general_order(model)[1]
        if all(forms) and lemma is not None:
            claim = {"fraction": write_fraction(fraction), "order": order}
            proof = {"group": lemma_of(lemma), "forms": forms}
            return certify("positive-part", model, claim, proof)
    raise UndecidedError(
        "the orbit sum is not zero, but in no order of expansion are the other terms of the "
        "orbit proved to have no positive part: try guess_differential_operator on the counts"
    )


def _obstacle(model: Problem) -> QuadwalksError:
    """Return the reason why no orbit sum is found for large steps."""
    if model.steps.dimension == 2:
        size = require_finite(orbit_size(model, BOUND)[0], "orbit", BOUND)
        if as_sections(model):
            return NotDefinedError(
                f"the orbit is finite, with {size} pairs, but the orbit sum is zero, "
                "so it does not give the series: try guess_differential_operator on the counts"
            )
    if max(c for step in model.steps for c in step) > 1:
        return NotDefinedError(
            "these large steps go forward by more than 1, which the orbit sum does not cover: "
            "try differential_operator() on a series"
        )
    return UndecidedError(
        "no orbit sum is found whose positive part is the series: "
        "try guess_differential_operator on the counts"
    )


@functools.lru_cache(maxsize=64)
def positive_part(problem: Problem) -> Certificate:
    """Return the certificate that ``x y z Q`` is the positive part of the orbit sum over ``K``."""
    model, steps = problem.complete(), problem.steps
    steps.require_rational("the solution by the orbit sum")
    if not model.is_plain():
        raise NotDefinedError("an orbit sum solves walks in the orthant, with no zero step")
    # Beyond three coordinates the groups are large, and the blocks do without them.
    if (not steps.is_small() or steps.dimension > 3) and (found := block_orbit_sum(model)):
        return found
    if steps.is_small():
        return _by_group(model)
    raise _obstacle(model)
