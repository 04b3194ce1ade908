"""Every method reaches regions, lazy steps and strides, and agrees with plain enumeration."""

import contextlib
import copy
from dataclasses import replace

import pytest
from helpers import assert_alterations_fail
from hypothesis import given, settings
from reductions.regions import Case, cases, enumerated
from sage.misc.unknown import Unknown
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_quadwalks import (
    Certificate,
    CertificateError,
    NotDefinedError,
    TooLargeError,
    UndecidedError,
    WalkModel,
    operators,
)
from sage_quadwalks.certificates import certify, fact_of, lemma_of
from sage_quadwalks.certificates.data import write_series
from sage_quadwalks.checkers.algebraic.solutions import Expression, specialised
from sage_quadwalks.checkers.reductions.reduction import Pauses, Reduction, Section, Substitution
from sage_quadwalks.methods.reductions.moves import (
    certify_move,
    next_reduction,
    passed_along,
    reductions,
    simplest,
)
from sage_quadwalks.methods.reductions.strips import strip_solution

NO_ANSWER = (UndecidedError, NotDefinedError, TooLargeError)
SERIES = PowerSeriesRing(QQ, "t")
t = SERIES.gen()
LINE, MOTZKIN = [(1,), (-1,)], [(1,), (0,), (-1,)]
BALLOTS = WalkModel([(1, 0, 0), (0, 1, 0), (0, 0, 1)], region="x >= y >= z")


def through(link, series):
    """Apply a reduction to the series of its simpler model."""
    if isinstance(link, Pauses):
        return series(t / (1 - link.weight * t)) / (1 - link.weight * t)
    if isinstance(link, Substitution):
        return link.factor * series(link.sign * t)
    k, r = link.problem.stride
    terms = series.padded_list()
    if link.whole:
        assert not any(c for n, c in enumerate(terms) if (n - r) % k)
    return SERIES(terms[r::k], len(terms[r::k]))


@settings(max_examples=200)
@given(cases(most=6))
def test_each_reduction_is_an_identity(case):
    links = [fact_of(c, Reduction) for c in reductions(case.series._problem)]
    last = type(case.series)(simplest(case.series._problem))
    size = case.stride[0] * 4 + case.stride[1] + 1
    series = SERIES(last.coefficients(size, algorithm="count"), size)
    for link in reversed(links):
        series = through(link, series)
    assert series.padded_list(5) == list(map(QQ, case.terms(5)))


def compare_with_enumeration(case):
    """Test every equation that is proved, and return how many there are."""
    Q, size, proved = case.series, 16 // case.stride[0] + 2, 0
    terms = list(map(QQ, case.terms(size)))
    with contextlib.suppress(*NO_ANSWER):
        assert Q.minimal_polynomial()(SERIES(terms, size), t) == 0
        assert Q.is_algebraic() is not False
        assert Q.algebraic_expression().series(size) == SERIES(terms, size)
        proved += 1
        if Q.algebraic_degree() > 10:  # its operator would take minutes
            return proved
    with contextlib.suppress(*NO_ANSWER):
        assert not any(operators.apply_operator(Q.differential_operator(), terms))
        assert operators.unroll(Q.recurrence(), Q.initial_terms(), size) == terms
        assert Q.is_d_finite() is not False
        proved += 1
    return proved


@settings(max_examples=25)
@given(cases(dimensions=(1, 2), longest=1, most=4))
def test_proved_equations_hold_on_enumerated_walks(case):
    compare_with_enumeration(case)


@pytest.mark.long
@settings(max_examples=48)
@given(cases(most=4))
def test_more_proved_equations_hold_on_enumerated_walks(case):
    compare_with_enumeration(case)


SIMPLE = dict.fromkeys([(0, 1), (0, -1), (1, 0), (-1, 0)], 1)
KREWERAS = dict.fromkeys([(1, 1), (0, -1), (-1, 0)], 1)
ANY, ORIGIN = ("end", (None, None)), ("end", (0, 0))


@pytest.mark.parametrize(
    "case, equations",
    [
        (Case(SIMPLE, (0, 0), "y >= 0", ANY), 2),
        (Case(SIMPLE, (0, 0), "y >= 0", ("values", (-1, 2))), 2),
        (Case(SIMPLE, (0, 0), "2x >= 3y", ("end", (None, None))), 2),
        (Case(SIMPLE, (0, 0), "0 <= y <= x", ORIGIN, (2, 0)), 1),
        (Case(SIMPLE, (1, 0), "|y| <= x", ANY), 1),
        (Case(SIMPLE, (0, 0), "0 <= y <= 1", ANY), 2),
        (Case(SIMPLE, (0, 0), "0 <= y <= 1", ("end", (2, 1))), 2),
        (Case(KREWERAS, (0, 0), "abs(x - y) <= 1", ORIGIN), 2),
        (Case(SIMPLE, (1, 1), "x >= 0 and 0 <= y <= 1", ANY), 2),
        (Case(KREWERAS, (2, 0), "x >= 0 and 0 <= y <= 1", ("end", (1, 1))), 2),
        (Case(SIMPLE, (0, 0), "x >= 0, y >= 0, x + y <= 3", ("end", "diagonal")), 2),
        (Case({**KREWERAS, (0, 0): 3}, (0, 0), None, ORIGIN), 2),
        (Case(KREWERAS, (1, 0), None, ORIGIN, (3, 1)), 2),
        (Case({(2, 0): 1, (-2, 0): 1, (0, 3): 1, (0, -3): 2}, (1, 0), None, ("end", (3, 0))), 1),
        (Case({(1,): 1, (0,): 1, (-1,): 1}, (0,), None, ("end", (0,)), (2, 1)), 2),
        (Case({(1,): 1, (-2,): 1}, (0,), "", ("end", (1,))), 2),
        (
            Case(
                {(1, 1, 1): 1, (-1, 0, 0): 1, (0, -1, 0): 1}, (0, 0, 0), None, ("end", (0, 0, None))
            ),
            2,
        ),
        (Case({(1, 1): 1, (-2, -2): 1, (0, 1): 1}, (0, 0), None, ("end", (0, 1))), 2),
    ],
    ids=repr,
)
def test_these_series_are_solved(case, equations):
    assert compare_with_enumeration(case) == equations


def test_published_equations():
    T, z = WalkModel(LINE).excursions().minimal_polynomial().parent().gens()
    assert WalkModel(LINE).excursions().every(2).minimal_polynomial() == z * T**2 - T + 1
    assert WalkModel(MOTZKIN).excursions().minimal_polynomial() == z**2 * T**2 + (z - 1) * T + 1
    duchon = WalkModel([(2,), (-3,)]).excursions().every(5).minimal_polynomial()  # A060941
    assert duchon == 1 - T + 2 * z * T**5 - z * T**6 + z * T**7 + z**2 * T**10
    # A151254 is (sqrt(1 - 16 z^2) + 8 z - 1) / (8 z (1 - 5 z)).
    octant = WalkModel([(-1, 0, 0), (1, 0, 0), (1, 0, 1), (1, 1, 0), (1, 1, 1)]).walks()
    published = (8 * z * (1 - 5 * z) * T - 8 * z + 1) ** 2 - 1 + 16 * z**2
    assert octant.minimal_polynomial().divides(published)
    assert BALLOTS.walks().recurrence() == WalkModel(MOTZKIN).excursions().recurrence()
    assert BALLOTS.walks(end="diagonal").every(3).closed_form()(5) == 6006  # A005789


def test_free_variables():
    for Q in (
        WalkModel("N S E W", region="-1 <= y <= 1").generating_function(),
        WalkModel("king", region="|x| + |y| <= 1").generating_function(),
        WalkModel("NE S W (0,0):2").generating_function(y=0),
        WalkModel("(1,1) (0,-1) (2,-1)", region="y >= -1").generating_function(x=3),
    ):
        series, P = Q.series(7), Q.minimal_polynomial()
        ring = series.parent().change_ring(series.base_ring().change_ring(QQ))
        assert P(ring(series), ring.gen(), *map(ring, ring.base_ring().gens())) == 0
        assert ring(Q.algebraic_expression().series(7).list(), 7) == ring(series)


def test_nature():
    assert WalkModel("N E S SW (0,0)").generating_function().nature() == "D-algebraic"
    assert WalkModel("simple", region="0 <= y <= x").generating_function().nature() == "D-finite"
    assert WalkModel("simple", region="y >= 0, x + y >= 0").walks().is_algebraic()  # Gessel's
    assert WalkModel("king", region="x >= 0, 0 <= y <= 9").generating_function().is_algebraic()
    assert WalkModel("N E S SW").excursions().every(2).is_d_finite() in (False, Unknown)
    assert WalkModel("simple").excursions().every(2).is_algebraic() is False
    assert WalkModel("simple").excursions().every(2, 1).is_algebraic() is True  # it is zero
    assert WalkModel("simple").walks().every(2).nature() == "algebraic or D-finite"


@pytest.mark.parametrize(
    "series",
    [
        WalkModel(MOTZKIN).excursions(),
        WalkModel("simple").excursions().every(2),
        WalkModel("simple").walks().every(2, 3),
        WalkModel("N SE W (0,0):1/2").excursions().every(2, 1),
        WalkModel("gessel").excursions().every(3, 1),
        WalkModel("diagonal", start=(1, 0), region="y >= 0").generating_function(x=-3, y=1),
        WalkModel("simple", region="|x| + |y| <= 2").walks(),
        WalkModel("N E (0,0)").walks(end=(1, 1)),
        BALLOTS.walks(),
    ],
    ids=repr,
)
def test_asymptotics_against_far_terms(series):
    found = series.asymptotics()
    assert found.is_proved("exponent") and found.is_proved("constants")
    for n in range(3000, 3000 + found.period()):
        term = series[n]
        assert abs(found.approximation(n) - term) <= abs(term) / 100


def test_published_constant():
    found = WalkModel([(2,), (-3,)]).excursions().every(5).asymptotics()  # A060941
    assert (found.growth(), found.exponent()) == (QQ(3125) / 108, QQ(-3) / 2)
    assert abs(found.constants()[0] - QQ(876612192439026) / 10**16) < QQ(10) ** -15


def test_exchanging_the_axes():
    Q = WalkModel("N SE W").walks(end=(1, 0))
    link = certify_move(Q._problem, "walls", {"bounds": [], "kept": [1, 0], "implied": []})
    other = WalkModel("E NW S").walks(end=(0, 1))
    assert fact_of(link, Reduction).simpler == other._problem
    proof = passed_along(Q._problem, link, other.differential_operator(certificate=True)[1])
    assert str(Q.differential_operator()) in " ".join(proof.statement(proof=False).split())


def harmless(path, data):
    """Any valid multiplier or bound proves the same, and ``format`` is tested elsewhere."""
    return "implied" in path or "bounds" in path


@pytest.mark.parametrize(
    "series",
    [
        WalkModel(MOTZKIN).excursions(),
        WalkModel("simple").walks().every(2, 1),
        WalkModel("simple", start=(2, 1), region="0 <= y <= x").walks(end=(1, 0)),
        WalkModel("tandem", start=(1, 1)).walks(end=(0, 0)),
    ],
    ids=repr,
)
def test_an_altered_reduction_names_another_series(series):
    certificate = next_reduction(series._problem)
    data = certificate._data()
    for place in ("model", "simpler"):
        altered = copy.deepcopy(data)
        altered["claim"][place]["start" if place == "model" else "axes"][0] = 7
        with pytest.raises(CertificateError, match="another series"):
            Certificate(altered).verify(None, None)


def test_altered_strips_fail():
    Q = WalkModel("N S E:2 W", region="x >= 0, 0 <= y <= 1").excursions()
    assert_alterations_fail(
        Q.algebraic_expression(certificate=True)[1],
        lambda path, data: harmless(path, data) or path[:2] == ("model", "region"),
    )


def forge(series, walls):
    return certify_move(series._problem, "walls", {"bounds": [], "implied": [], **walls})


def test_forged_reductions_fail():
    simple, far = WalkModel("simple"), WalkModel("NE SW N", start=(2, 0))
    for series, walls, message in [
        (simple.walks(), {"kept": [0], "implied": [["1"]]}, "does not follow"),
        (simple.walks(), {"kept": [0, 0]}, "kept twice"),
        (far.walks(), {"kept": [0], "implied": [["1"]]}, "does not follow"),
        (WalkModel("NE SW N").walks(), {"kept": [0], "implied": [["-1"]]}, "negative"),
        (WalkModel("NE SW N").walks(end=(0, 1)), {"kept": [0], "implied": [["1"]]}, "determine"),
        (simple.excursions(), {"kept": [0, 1], "bounds": [[0, 0, -1, 0]]}, "raises a bound"),
        (WalkModel("N E").walks(), {"kept": [0, 1], "bounds": [[-1, 0]]}, "from 0 to"),
        (simple.walks().every(2), {"kept": [0, 1]}, "stride must be removed"),
    ]:
        with pytest.raises(CertificateError, match=message):
            forge(series, walls)


def test_forged_transfers_fail():
    halves, whole = WalkModel("simple").walks().every(2), WalkModel("simple").walks()
    link = next_reduction(halves._problem)
    assert not fact_of(link, Section).whole
    for lemma, message in [
        (whole.is_algebraic(certificate=True)[1], "does not pass"),
        (whole.differential_operator(certificate=True)[1], "do not vanish"),
        (WalkModel("simple").excursions().recurrence(certificate=True)[1], "another series"),
    ]:
        proof = {"reduction": lemma_of(link), "lemma": lemma_of(lemma)}
        with pytest.raises(CertificateError, match=message):
            certify(lemma.kind(), halves._problem, {"series": write_series(halves._problem)}, proof)


def test_a_solution_at_every_length_is_no_lemma_for_a_stride():
    data = WalkModel("kreweras").walks().minimal_polynomial(certificate=True)[1]._data()
    data["claim"]["series"]["every"] = [2, 0]
    with pytest.raises(CertificateError, match="another series"):
        Certificate(data).verify(None, None)


def test_an_equation_at_some_lengths_says_nothing_of_the_others():
    Q = WalkModel("N SE SW NW").excursions()
    assert Q.is_d_finite() is False
    _, lemma = Q.every(2, 1).differential_operator(certificate=True)
    claim = {"series": write_series(Q._problem), "inside": "D-finite", "outside": None}
    proof = {"inside": {"rule": "lemma", "data": lemma_of(lemma)}, "outside": None}
    with pytest.raises(CertificateError, match="other lengths"):
        certify("nature", Q._problem, claim, proof)


def test_only_some_kinds_pass_along_a_reduction():
    Q = WalkModel("N S E W (0,0)").walks()
    _, lemma = WalkModel("simple").group().order(certificate=True)
    proof = {"reduction": lemma_of(next_reduction(Q._problem)), "lemma": lemma_of(lemma)}
    with pytest.raises(CertificateError, match="does not pass"):
        certify(lemma.kind(), Q._problem, {"series": write_series(Q._problem)}, proof)


@pytest.mark.parametrize(
    "known, wanted", [((None, 2), (3, 2)), ((2, None), (2, 3)), ((None, None), (2, 3))]
)
def test_a_diagonal_with_other_marks_is_specialised_once(known, wanted):
    model = WalkModel("S W SW", start=(2, 2))
    general, special = (
        replace(model.walks()._problem.at(*values), diagonal=True) for values in (known, wanted)
    )
    found = specialised(fact_of(strip_solution(general), Expression), special)
    case = Case({(0, -1): 1, (-1, 0): 1, (-1, -1): 1}, (2, 2), None, ("end", "diagonal"))
    layers = enumerated(case.steps, case.start, case.inside, 6)
    counts = [sum(w * 6**i for (i, j), w in layer.items() if i == j) for layer in layers]
    assert found.coefficients(6) == counts


def test_a_bounded_region_has_a_recurrence_with_constant_coefficients():
    Q = WalkModel("simple", region="x >= 0, y >= 0, x + y <= 12").walks()
    recurrence = Q.recurrence()
    assert operators.coefficient_degree(recurrence) == 0
    layers = enumerated(SIMPLE, (0, 0), lambda x, y: min(x, y, 12 - x - y) >= 0, 120)
    assert operators.unroll(recurrence, Q.initial_terms(), 120) == [s.total() for s in layers]


def test_a_wedge_has_the_formula_of_its_quadrant():
    case = Case(SIMPLE, (0, 0), "0 <= y <= x", ANY)
    assert case.series.hypergeometric_expression().series(12).list() == list(
        map(QQ, case.terms(12))
    )
    with pytest.raises(UndecidedError, match="at every length"):
        WalkModel("N S E W (0,0)").walks().hypergeometric_expression()
