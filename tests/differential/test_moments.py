"""Operators in any dimension, against counts, classical formulas and forgeries."""

import copy
import itertools
from math import factorial, prod

import pytest
from benchmarks.solved_models import solved
from helpers import assert_alterations_fail
from hypothesis import given, settings
from hypothesis import strategies as st
from orbit_sum.test_block_orbit_sums import ballot, simple
from sage.rings.rational_field import QQ

from sage_quadwalks import Certificate, CertificateError, UndecidedError, WalkModel, operators
from sage_quadwalks.certificates import lemma_of
from sage_quadwalks.certificates.data import write_model, write_series
from sage_quadwalks.checkers.differential.annihilators import write_operator
from sage_quadwalks.checkers.differential.moment_telescoper import exponential_form
from sage_quadwalks.counting import count
from sage_quadwalks.methods.differential.differential_operator import differential_operator
from sage_quadwalks.methods.differential.moment_telescoper import moment_telescoper
from sage_quadwalks.methods.far_terms import terms
from sage_quadwalks.support.patience import at_most
from sage_quadwalks.surveys.measures import MEASURES

LARGE = "x + 1/x + y/x^2 + 1/y"
#: The operator of all its walks takes about a minute.
HEAVY = "(y + 1/y + 1/y^2)*(x + 1/x + 1/x^2) + 1/x^2"


def telescoped(series):
    return moment_telescoper(series._problem, differential_operator)


def assert_proved(series, length=60):
    """The operator holds on counts well past those that its proof uses."""
    operator = series.differential_operator()
    counts = count(series._problem, length + operators.coefficient_degree(operator))
    assert not any(operators.apply_operator(operator, counts))
    assert series.coefficients(len(counts), algorithm="recurrence") == counts


@pytest.mark.parametrize(
    ("series", "length"),
    [
        (WalkModel(LARGE).walks(), 80),
        (WalkModel(LARGE, start=(1, 0)).walks(end=(0, 2)), 80),
        (WalkModel("x*y + y + x/y^2 + 1/y^2 + 1/x").excursions(), 80),
        (WalkModel("y + x/y + 1/(x^2*y)").generating_function(x=QQ((-1, 2)), y=0), 80),
        (WalkModel("x*z + x/z + 1/x + y + 1/y").walks(end=(0, None, 0)), 40),
        (WalkModel("y*z + x*z/y + z + z/y + 1/z + z/(x*y)").excursions(), 40),
        (WalkModel("x*y + 1/x + 1/y + z + 1/z").excursions(), 40),
        (WalkModel("x^2 + 1/x + y + 1/y^2").excursions(), 80),
        (WalkModel("N NE S W", region="y >= 0", start=(2, 1)).walks(end=(-1, 0)), 60),
        (WalkModel("x^2*y + 1/x + 1/y^2", region="y >= 0").walks(end=(0, None)), 60),
        (WalkModel(simple(3).steps(), region="").excursions(), 20),
        (WalkModel(simple(3).steps(), region="x >= 0, z >= 0").excursions(), 20),
        (WalkModel("y + 2*z + (x + 3/x)/(y*z)").walks(end=(None, 0, 0)), 60),
        (WalkModel("x*y*z + y + x*z/y + 1/z + 1/y + 1/x").excursions(), 50),
        (simple(4).walks(), 12),
        (ballot(4, start=(1, 0, 2, 0)).walks(), 15),
        (ballot(3, start=(0, 1, 0)).walks(end=(1, 0, 1)), 30),
        (ballot(3).walks(end=(0, 0, None)), 30),
    ],
    ids=str,
)
def test_against_counts(series, length):
    assert_proved(series, length)


@settings(max_examples=4)
@given(
    st.lists(st.integers(1, 3), min_size=3, max_size=3),
    st.tuples(st.integers(0, 1), st.integers(0, 1)),
    st.tuples(*[st.sampled_from([0, 1, None])] * 2),
)
def test_weights_starts_and_ends(weights, start, end):
    a, b, c = weights
    model = WalkModel({(0, 1): a, (1, -1): b, (-2, -1): c}, start=start)
    assert_proved(model.walks(end=end), 40)


def test_the_simple_walk_in_the_octant():
    """The recurrence is that of the entry A064037 of the OEIS."""
    series = simple(3).excursions()
    a = series.coefficients(400, algorithm="recurrence")[::2]
    for n in range(2, 200):
        first = 4 * (2 * n - 1) * (5 * n**2 + 10 * n + 3) * a[n - 1]
        second = 36 * (n - 1) * (2 * n - 1) * (2 * n - 3) * a[n - 2]
        assert (n + 1) * (n + 2) * (n + 3) * a[n] == first - second
    assert series.differential_operator(minimal=True).degree() == 4
    assert series.certify(series.recurrence()) and not series.certify(series.recurrence() + 1)
    law = series.asymptotics()
    assert law.is_proved("constants")
    assert abs(law.approximation(20000) / series[20000] - 1) < 0.01


def tableaux(shape):
    """Return the number of standard Young tableaux, by the hook length formula."""
    rows = [length + len(shape) - 1 - k for k, length in enumerate(shape)]
    above = factorial(sum(shape)) * prod(a - b for a, b in itertools.combinations(rows, 2))
    return above // prod(map(factorial, rows))


def partitions(n, parts, largest):
    if not parts:
        yield from [()] * (n == 0)
        return
    for first in range(-(-n // parts), min(n, largest) + 1):
        yield from ((first, *rest) for rest in partitions(n - first, parts - 1, first))


@pytest.mark.parametrize("height", [4, 5, 6, 7])
def test_young_tableaux_of_bounded_height(height):
    series = ballot(height - 1).walks()
    expected = sum(map(tableaux, partitions(45, height, 45)))
    assert series.coefficients(46, algorithm="recurrence")[45] == expected


def test_five_candidates_tie():
    votes = [tuple(int(i == j) for i in range(5)) for j in range(5)]
    ties = WalkModel(votes, region="x >= y >= z >= u >= v").walks(end="diagonal")
    assert ties.closed_form()(150) == tableaux((30,) * 5)


@pytest.mark.parametrize("walkers", [4, 5])
def test_vicious_walkers(walkers):
    """Stars are tableaux with entries to ``n`` and few columns: the Bender-Knuth product."""
    model = WalkModel(
        list(itertools.product((1, -1), repeat=walkers)),
        start=range(2 * walkers, 0, -2),
        region=" > ".join("xyzuv"[:walkers]),
    )
    pairs = itertools.combinations_with_replacement(range(1, 41), 2)
    expected = prod(QQ((walkers + i + j - 1, i + j - 1)) for i, j in pairs)
    assert model.walks().coefficients(41, algorithm="recurrence")[40] == expected


@pytest.mark.long
def test_six_coordinates():
    assert_proved(simple(6).excursions(), 12)
    assert ballot(5).excursions().closed_form()(120) == tableaux((20,) * 6)


def test_a_hadamard_model_with_the_orbit_sum_zero_is_d_finite():
    model = WalkModel("x*y + 1/x + 1/y + z + 1/z")
    assert not model.group().orbit_sum() and model.excursions().is_d_finite() is True


def test_the_exponential_form():
    t, a = QQ["t"].gen(), [k**3 - 7 * k + 2**k for k in range(30)]
    operator = operators.differential_ring()([t**3 - 2, 5 * t, t**4 + 1])
    image = operators.apply_operator(operator, a)[3:]
    series = [QQ((c, factorial(n))) for n, c in enumerate(a)]
    found = operators.apply_operator(operator.parent()(exponential_form(operator)), series)
    assert [c * factorial(n) for n, c in enumerate(found[:15])] == image[:15]


def keeps_the_identity(path, data):
    """A relation may vanish under the reflections, and a cofactor of order 0 is any factor."""
    return "relations" in path or "cofactor" in path


@pytest.mark.parametrize(
    ("series", "still_true"),
    [
        (WalkModel("y + x/y + 1/(x^2*y)").walks(), lambda path, data: "cofactor" in path),
        (ballot(3).walks(), keeps_the_identity),
    ],
    ids=["blocks", "chain"],
)
def test_alterations(series, still_true):
    assert_alterations_fail(telescoped(series), still_true)


def assert_refused(data, message):
    with pytest.raises(CertificateError, match=message):
        Certificate(data).verify(None, None)


def test_an_operator_that_fits_only_the_first_terms():
    series = WalkModel(LARGE).excursions()
    data, operator = telescoped(series)._data(), series.differential_operator()
    t = operator.base_ring().gen()
    # The counts start 1, 0, so this changes the image only past the terms that are counted.
    data["claim"]["operator"] = write_operator(operator + t**60 * operator.parent().gen())
    assert_refused(data, "does not telescope")


def test_a_cofactor_needs_the_counts():
    """The true operator, as a cofactor, would prove that the series is zero."""
    series = WalkModel(LARGE).excursions()
    data, operator = telescoped(series)._data(), series.differential_operator()
    data["proof"]["cofactor"] = write_operator(operator.parent()(exponential_form(operator)))
    data["claim"]["operator"] = write_operator(operator.parent().one())
    assert_refused(data, "fails on the counted terms")


def test_proofs_do_not_pass_to_other_series():
    chain = telescoped(ballot(3).walks())._data()
    for change, message in [
        ({"axes": ["1", "1", "2"], "diagonal": False}, "counted|type A"),
        ({"axes": ["1", "1", "1"], "diagonal": True}, "a value or an end"),
        ({"axes": ["1", "1", None], "diagonal": False}, "a value or an end"),
    ]:
        assert_refused({**chain, "claim": {**chain["claim"], "series": change}}, message)
    assert_refused({**chain, "proof": {**chain["proof"], "chain": [0, 2, 1]}}, "type A")

    data = telescoped(simple(4).excursions())._data()
    wrong = copy.deepcopy(data)
    wrong["proof"]["factors"][0]["equation"] = lemma_of(
        differential_operator(simple(2).walks()._problem)
    )
    assert_refused(wrong, "another series")
    wrong = copy.deepcopy(data)
    wrong["claim"]["series"] = write_series(simple(4).walks(end=(0, 0, 0, 1))._problem)
    assert_refused(wrong, "another series")
    data["model"]["steps"].append([1, 0, 1, 0, "1"])
    assert_refused(data, "no such Hadamard factor")


def test_proofs_do_not_pass_to_other_regions_or_lengths():
    data = telescoped(WalkModel("N E S W", region="y >= 0").excursions())._data()
    for series in [
        WalkModel("N E S W", region="y >= 0, x + y >= -30").excursions(),
        WalkModel("N E S W", region="y >= 0").walks(end=(None, 0)),
        WalkModel("N E S W", region="y >= 0").excursions().every(2),
    ]:
        claim = {**data["claim"], "series": write_series(series._problem)}
        model = write_model(series._problem.complete())
        assert_refused({**data, "model": model, "claim": claim}, "is not covered")


def test_colours_must_follow_from_the_length():
    data = telescoped(WalkModel("y + z + (x + 1/x)/(y*z)").excursions())._data()
    assert "colouring" in data["proof"]
    elsewhere = {**data["claim"], "series": {"axes": [0, 1, 1], "diagonal": False}}
    assert_refused({**data, "claim": elsewhere}, "follow from its length")
    # In Gessel's model, the loops along x and along the diagonal now differ in weight.
    model = WalkModel("y + 1/y + y*z + (x + 1/x)/(y*z)")._problem
    assert_refused({**data, "model": write_model(model)}, "follow from its length")


@pytest.mark.parametrize("power", [1, -1])
def test_a_weight_that_is_the_first_prime(power):
    weight = QQ(next(operators.primes())) ** power
    assert_proved(WalkModel({(1, 0): 1, (-2, 0): weight, (0, 1): 1, (0, -1): 1}).excursions(), 20)


def test_refusals():
    with pytest.raises(UndecidedError, match="neither an orbit sum nor Hadamard"):
        WalkModel("x*y*z + 1/x + 1/y + 1/z").excursions().differential_operator()
    with pytest.raises(UndecidedError, match="end passes the limit"):
        WalkModel(LARGE).walks(end=(500, 0)).differential_operator()


def test_a_slow_proof_is_not_started_on_the_side():
    series = WalkModel(HEAVY).walks()
    with at_most(3) as patience, pytest.raises(UndecidedError, match="more than 3 seconds"):
        series.differential_operator()
    assert patience.exceeded
    account = terms._account(series._problem)
    account.spent = 11
    assert terms.quicker_solution(series._problem, 50) is None and not account.sought


def test_a_search_that_gave_up_is_resumed():
    series = WalkModel("x + y/x + 2*z/y + 3/z").walks(end=(None, 0, None))
    with at_most(0.001), pytest.raises(UndecidedError, match="limit on its work"):
        series.differential_operator()
    assert_proved(series, 30)


def test_the_column_of_a_survey():
    values = MEASURES["recurrence"].values
    assert values(simple(3), None) == ("proved",)
    assert values(WalkModel("x*y + 1/x^2 + 1/(x*y) + 1/y^2"), None) == ("unknown",)


@pytest.mark.long
@pytest.mark.parametrize(("family", "total", "gap"), [("octant-6", 108, 3), ("large", 231, 12)])
def test_the_excursions_of_whole_families(family, total, gap):
    """The totals are those of arXiv:1409.3669 and arXiv:1806.00968."""
    models = list(solved(family))
    assert len(models) == total
    for model in models[::gap]:
        series = model.excursions()
        assert MEASURES["recurrence"].values(model, None) == ("proved",)
        assert_proved(series, 30)
        assert series.asymptotics().is_proved("exponent")
