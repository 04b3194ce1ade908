"""A change to any part of a reduction, a strip or a transferred theorem is refused, or is true."""

import pytest
from helpers import alterations, enumerate_ends

from sage_quadwalks import Certificate, CertificateError, WalkModel, operators
from sage_quadwalks.certificates import fact_of
from sage_quadwalks.checkers.differential.annihilators import Annihilator
from sage_quadwalks.checkers.reductions.reduction import Pauses, Section
from sage_quadwalks.methods.reductions.moves import next_reduction
from sage_quadwalks.methods.reductions.strips import strip_solution

WEDGE = WalkModel("simple", start=(2, 1), region="0 <= y <= x")
#: The factor of the wall ``y >= 0``, which has the same half-plane when it is doubled.
WALL = ("model", "region", 1, 1)


def survivors(certificate):
    """Return the altered certificates that verify, by the place of the change."""
    found = {}
    for path, data in alterations(certificate, sample=5):
        try:
            Certificate(data).verify(None, None)
        except CertificateError:
            continue
        found[path] = Certificate(data)
    return found


@pytest.mark.parametrize(
    "series, move, harmless",
    [
        (WalkModel("tandem", start=(1, 1)).walks(end=(0, 0)), "reversal", set()),
        (WEDGE.walks(end=(1, 0)), "walls", {WALL}),
        # Only x >= 0 binds, and y stays above x when a step or the start is raised.
        (
            WalkModel("NE SW N").walks(),
            "walls",
            {("model", "start", 1), *(("model", "steps", k, 1) for k in range(3))},
        ),
    ],
)
def test_moves(series, move, harmless):
    certificate = next_reduction(series._problem)
    assert certificate._data()["proof"]["move"] == move
    assert set(survivors(certificate)) == harmless


def test_the_weight_of_the_zero_step_is_read_from_the_model():
    (other,) = survivors(next_reduction(WalkModel("N SE W (0,0):2").walks()._problem)).values()
    assert fact_of(other, Pauses).weight == 3


def test_another_stride_loses_the_vanishing_classes():
    certificate = next_reduction(WalkModel("simple").excursions().every(2)._problem)
    (other,) = (fact_of(c, Section) for c in survivors(certificate).values())
    assert fact_of(certificate, Section).whole
    assert (other.problem.stride, other.whole) == ((3, 0), False)


@pytest.mark.parametrize(
    "region, walls",
    [
        ("0 <= x <= 1, 0 <= y <= 1", {(0, 0), (1, 1)}),
        pytest.param("x >= 0, 0 <= y <= 1", {(1, 1)}, marks=pytest.mark.long),
        pytest.param("0 <= y <= 1", {(0, 1)}, marks=pytest.mark.long),
    ],
)
def test_strips(region, walls):
    """A box, a half-strip and a strip. Only doubling a wall through the origin is harmless."""
    certificate = strip_solution(WalkModel("N S E:2 W", region=region).walks(end=(1, 0))._problem)
    assert set(survivors(certificate)) == {("model", "region", *place) for place in walls}


def test_a_strip_that_the_end_bounds():
    certificate = strip_solution(
        WalkModel("N E:2 NE SE", region="y >= 0").walks(end=(2, 1))._problem
    )
    assert certificate._data()["proof"]["walls"]["bounds"]
    # Any combination that no step raises is a bound, and the fraction is compared with counts.
    assert set(survivors(certificate)) == {
        ("model", "region", 0, 1),
        ("proof", "walls", "bounds", 0, 1),
    }


def test_a_transferred_operator_follows_the_model():
    certificate = WalkModel([(1,), (0,), (-1,)]).walks().differential_operator(certificate=True)[1]
    assert "reduction" in certificate._data()["proof"]
    found = survivors(certificate)
    assert {path for path in found if path[-1] != "minimal"} == {("model", "steps", 1, 1)}
    operator = fact_of(found["model", "steps", 1, 1], Annihilator).operator
    heavier = WalkModel({(1,): 1, (0,): 2, (-1,): 1})
    terms = [sum(enumerate_ends(heavier, length).values()) for length in range(8)]
    assert not any(operators.apply_operator(operator, terms))


@pytest.mark.parametrize("answer", ["is_algebraic", "minimal_polynomial", "recurrence"])
def test_transferred_theorems(answer):
    series = WalkModel("E N NW", region="x >= 0", start=(1, 0)).walks()
    # No wall sees y. A longer direction only has more phases, and minimality may be left unsaid.
    unseen = {("model", "start", 1), *(("model", "steps", k, 1) for k in range(3))}
    found = survivors(getattr(series, answer)(certificate=True)[1])
    rest = {path for path in found if not {"direction", "minimal"} & set(path)}
    assert rest == {*unseen, ("model", "region", 0, 0)}
