"""Operators for every finite group, from any start, against counted walks."""

import itertools
from random import Random

import pytest
from helpers import assert_alterations_fail, enumerate_ends
from sage.rings.rational_field import QQ

from sage_quadwalks import CertificateError, UndecidedError, WalkModel, models, operators
from sage_quadwalks.certificates import certify, fact_of
from sage_quadwalks.checkers.differential._tate_curve import Skeleton
from sage_quadwalks.checkers.differential.annihilators import write_operator
from sage_quadwalks.checkers.differential.residue_formula import has_finite_group
from sage_quadwalks.checkers.differential.telescoper import Telescoper
from sage_quadwalks.group import half_plane
from sage_quadwalks.kernel.constraints import missing_direction
from sage_quadwalks.methods.differential.finite_group import finite_group_operator

FINITE = [M for M in models.all_step_sets() if has_finite_group(M.walks()._problem)]
#: The first three are from Kauers and Yatchak, "Walks in the quarter plane with multiple steps".
WEIGHTED = [
    "W SW S:7 SE E:2 NE",
    "NW N:2 NE W E:2 S SE",
    "NE N:2 NW E W:2 S SW",
    "NW:2 N:3 S:2 SE:3",
]


def assert_annihilates(series):
    operator = fact_of(finite_group_operator(series._problem), Telescoper).operator
    terms = series.coefficients(operator.degree() + 50, algorithm="count")
    assert not any(operators.apply_operator(operator, terms))


def turned(model, across, up, start):
    steps = {(across * i, up * j): w for (i, j), w in model.steps().items()}
    return WalkModel(steps, start=start)


@pytest.mark.parametrize(
    "name, start, end",
    [
        ("kreweras", (1, 0), (1, 0)),
        ("kreweras", (1, 0), None),
        ("E N SW", (0, 0), "diagonal"),
        ("E N SW", (1, 0), None),
        ("gessel", (0, 1), (2, 1)),
        ("gessel", (0, 0), "diagonal"),
        (WEIGHTED[1], (1, 0), (0, 1)),
    ],
)
def test_recurrences_against_enumeration(name, start, end):
    model = WalkModel(name, start=start)
    series = model.walks(end=end)
    terms = operators.unroll(series.recurrence(), series.initial_terms(), 120)
    assert terms == series.coefficients(120, algorithm="count")
    for length in range(6):
        ends = enumerate_ends(model, length).items()
        chosen = [w for p, w in ends if end in (None, p) or (end == "diagonal" and p[0] == p[1])]
        assert terms[length] == sum(chosen)


def drawn(seed, number):
    random = Random(seed)
    for _ in range(number):
        model = random.choice(FINITE)
        start, end = ((random.randrange(3), random.randrange(3)) for _ in range(2))
        yield model, start, random.choice([end, None, "diagonal"])


@pytest.mark.parametrize("model, start, end", list(drawn(1, 7)))
def test_unweighted_models(model, start, end):
    assert_annihilates(turned(model, 1, 1, start).walks(end=end))


def test_the_orders_of_the_weighted_models():
    assert [WalkModel(name).group().order() for name in WEIGHTED] == [6, 10, 10, 8]


@pytest.mark.long
@pytest.mark.parametrize("name", WEIGHTED)
@pytest.mark.parametrize("across, up", list(itertools.product((1, -1), repeat=2)))
def test_weighted_models_in_every_orientation(name, across, up):
    assert_annihilates(turned(WalkModel(name), across, up, (1, 1)).walks(end=(0, 1)))


@pytest.mark.parametrize("name", ["simple", "diagonal", "double-kreweras"])
def test_values_at_which_poles_meet(name):
    assert_annihilates(WalkModel(name, start=(1, 0)).generating_function(-1, QQ(1) / 2))


@pytest.mark.parametrize("across, up", list(itertools.product((1, -1), repeat=2)))
@pytest.mark.parametrize("name", ["kreweras", "gessel"])
def test_a_coordinate_with_a_double_zero(name, across, up):
    assert_annihilates(turned(WalkModel(name), across, up, (0, 0)).generating_function(2, 0))


@pytest.mark.parametrize(
    "name, start, values",
    [("N NE S SW", (0, 1), (0, 0)), ("E N SW", (0, 0), (1, 1))],
)
def test_poles_on_the_edge_of_the_annulus(name, start, values):
    """The start, or else the ending, has a pole with |x| = 1 whose residue is not zero."""
    assert_annihilates(WalkModel(name, start=start).generating_function(*values))


def test_the_polygons_allow_three_chambers_at_most():
    steps = [M.walks()._problem.steps for M in models.all_step_sets()]
    turns = [Skeleton.of(s) for s in steps if not missing_direction(s) and not half_plane(s)]
    assert {(s.m, s.n) for s in turns if s.n <= 6} == {
        *((1, n) for n in (2, 3, 4)),
        *((2, 3), (3, 4), (2, 5), (3, 5)),
    }


def test_altered_and_forged_certificates_fail():
    problem = WalkModel("kreweras", start=(1, 0)).walks(end=(1, 0))._problem
    certificate = finite_group_operator(problem)
    assert_alterations_fail(certificate)
    claim, proof = (certificate._data()[key] for key in ("claim", "proof"))
    algebraic = WalkModel("kreweras").excursions().differential_operator()
    for false in (algebraic, algebraic.base_ring().gen() ** 40 * algebraic):
        with pytest.raises(CertificateError, match="counted terms"):
            certify("finite-group", problem, {**claim, "operator": write_operator(false)}, proof)
    # The least operator is true, but leaves a part that is not in the series.
    least = WalkModel("kreweras", start=(1, 0)).walks(end=(1, 0)).differential_operator()
    with pytest.raises(CertificateError, match="every part"):
        certify("finite-group", problem, {**claim, "operator": write_operator(least)}, proof)
    with pytest.raises(CertificateError, match="connection"):
        certify("finite-group", problem, claim, {"period": None})
    with pytest.raises(CertificateError, match="finite group"):
        certify("finite-group", WalkModel("N E S SW").walks()._problem, claim, proof)


def test_the_limit_on_the_distance():
    with pytest.raises(UndecidedError, match="more than 40"):
        WalkModel("kreweras", start=(30, 0)).walks(end=(11, 0)).differential_operator()
