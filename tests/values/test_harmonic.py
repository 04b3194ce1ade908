"""The harmonic function and the constants that it gives, against counts and closed forms."""

import copy
import pickle

import pytest
from helpers import DATA, assert_alterations_fail
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.misc.latex import latex
from sage.misc.persist import loads
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall, RealBallField
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR, RealField

from sage_quadwalks import (
    Certificate,
    CertificateError,
    InputError,
    NotDefinedError,
    TooLargeError,
    UndecidedError,
    WalkModel,
    models,
)
from sage_quadwalks.certificates import fact_of, lemma_of, theorem_of
from sage_quadwalks.checkers.asymptotics.asymptotic_constants import with_constants
from sage_quadwalks.checkers.asymptotics.leading_term import LeadingTerm
from sage_quadwalks.methods.asymptotics.asymptotics import leading_term
from sage_quadwalks.methods.asymptotics.extrapolation import estimate_constants
from sage_quadwalks.methods.values.harmonic import harmonic_constants
from sage_quadwalks.report._asymptotic_sections import asymptotic_questions
from sage_quadwalks.report._probabilities import survival_questions
from sage_quadwalks.report.atlas import atlas
from sage_quadwalks.report.table import computed_row
from sage_quadwalks.steps import COMPASS

B = RealBallField(400)
PI = B.pi()


def constants(series, digits=16):
    return fact_of(harmonic_constants(series._problem, digits), LeadingTerm).constants


def assert_near_estimates(series, terms=200):
    estimates = estimate_constants(fact_of(leading_term(series._problem), LeadingTerm), terms)
    for ball, estimate in zip(constants(series), estimates, strict=True):
        if estimate == 0:
            assert ball.is_zero()
        else:
            assert estimate.error() < estimate.value() / 8
            assert abs(ball.mid() - estimate.value()) < 2 * estimate.error()


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        ("N E S SW", (1, 0), (1, 2)),
        ("N:2 NE NW S SE", (0, 1), (2, 0)),  # x = 0 is a branch point
        ("NE:2 SW:2 NW SE", (1, 0), (1, 2)),
        ("N E SE SW NW", (2, 1), None),
        ("N SE S W", (0, 0), None),
        ("NE SE:2 SW:3 NW:2", (0, 1), (2, None)),
        ("N E:1/4 SW W S", (0, 0), (None, 1)),
        ("N:1/9 E W:3 SW:3 S", (0, 0), (1, None)),
        ("N NE E SW", (1, 0), None),
        ("N:2 S:2 E NW SW", (1, 2), (1, None)),
        ("N NW SE", (0, 0), None),
        ("N:3 E:1/9 S SW NW", (1, 1), None),
        ("NE:3 NW:9 S SE:1/4 SW N:9", (0, 0), (0, None)),
        ("N NE E SW", (1, 1), "diagonal"),
        ("NE NW SE", (2, 0), "diagonal"),
        ("gessel", (1, 1), "diagonal"),
        ("diagonal", (1, 1), "diagonal"),
        ("N E S:2 W:2 SW", (0, 1), "diagonal"),
    ],
)
def test_constants_agree_with_extrapolated_counts(steps, start, end):
    assert_near_estimates(WalkModel(steps, start=start).walks(end=end), 300)


@pytest.mark.parametrize(
    ("steps", "terms"),
    [
        ({(2, 1): 3, (-1, 0): 1, (0, -1): 1}, 200),
        ({(3,): 1, (-2,): "1/5"}, 200),
        pytest.param(
            {(1, 1, 1): 30, (-1, 0, 0): 1, (0, -1, 0): 1, (0, 0, -1): 1}, 70, marks=pytest.mark.long
        ),
    ],
)
def test_a_drift_away_from_every_wall_with_any_steps(steps, terms):
    size = len(next(iter(steps)))
    series = WalkModel(steps, start=(1,) * size).generating_function(*["3/2"] * size)
    (ball,), growth = constants(series), series.asymptotics().growth()
    assert ball.accuracy() > 53
    assert abs(ball - series[terms] / QQ(growth) ** terms) < QQ(1) / 10**9


def by_operator(series, digits):
    bound = theorem_of(leading_term(series._problem))
    return with_constants(series._problem, bound, series.differential_operator(), digits).constants


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        ("N:2 SE:3 W", (0, 0), (2, 1)),
        ("N SE:2 W:8", (0, 0), None),
        ("N SE SW", (0, 0), None),
        ("NE:2 NW S:9", (0, 0), (None, 1)),
        ("N:2 NE NW S", (0, 0), None),
        pytest.param("NE:2 NW S", (0, 0), (1, None), marks=pytest.mark.long),
        pytest.param("N:3 E:2 S W", (0, 0), None, marks=pytest.mark.long),
    ],
)
def test_constants_agree_with_those_of_the_operator(steps, start, end):
    series = WalkModel(steps, start=start).walks(end=end)
    for ours, theirs in zip(constants(series, 30), by_operator(series, 30), strict=True):
        assert ours.overlaps(theirs) and (ours.is_zero() or ours.accuracy() > 100)


def test_a_mark_at_which_the_kernel_vanishes():
    # The steps towards x = 0 cancel at y = -1, which the period 2 brings in.
    assert_near_estimates(WalkModel("NE:1/4 SE:4 NW:1/2 SW:1/2").walks(end=(1, None)), 300)
    assert_near_estimates(WalkModel("N:1/9 S:9 E W:2").walks(end=(1, None)), 300)


def test_closed_forms_to_many_digits():
    kreweras = 9 * B(3 / QQ(2)).sqrt() * B(3).sqrt() / (4 * PI.sqrt()) * B(2).sqrt()
    # Stirling's formula in the counts 4^m binomial(3m, m)/((m + 1)(2m + 1)) of Kreweras.
    assert kreweras.overlaps(27 / (4 * PI.sqrt()))
    ball = constants(WalkModel("kreweras").excursions(), 100)[0]
    assert ball.overlaps(kreweras) and ball.accuracy() > 333
    assert constants(WalkModel("simple").excursions(), 1000)[0].overlaps(
        32 / RealBallField(3400).pi()
    )


@pytest.mark.long
def test_the_74_constants_have_formulas():
    hard = [m for m in models.nontrivial() if not m.is_singular()]
    assert len(hard) == 74
    for model in hard:
        K = model.excursions().asymptotics().constants(30)[0]
        assert K.accuracy() > 100 and B(K.formula()).overlaps(K)
        assert model.walks().asymptotics().is_proved("constants")
    for model in hard[::6]:
        assert_near_estimates(model.excursions(), 300)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([0, 0, 1, 2, 5]), min_size=8, max_size=8))
def test_the_function_is_harmonic_and_positive(weights):
    steps = {s: w for s, w in zip(COMPASS.values(), weights, strict=True) if w}
    if any(not (weights[k] or weights[k - 1] or weights[k - 2]) for k in range(8)):
        with pytest.raises(NotDefinedError):
            WalkModel(steps, start=(0, 0)).harmonic_function()
        return
    V = WalkModel(steps).harmonic_function()
    x, y = map(RBF, V.tilt())
    p = {(a, b): w * x**a * y**b for (a, b), w in steps.items()}
    assert V(0, 0) == 1
    for i, j in [(0, 0), (3, 0), (0, 2), (2, 3)]:
        mean = sum(w * V(i + a, j + b) for (a, b), w in p.items()) / sum(p.values())
        assert V(i, j) > 0 and mean.overlaps(V(i, j)) and mean.accuracy() > 35


def test_polynomial_harmonic_functions():
    tandem, chamber = WalkModel("tandem"), WalkModel("simple", region="0 <= y <= x")
    lazy = WalkModel({(0, 0): 3, (1, 1): 1, (1, -1): 1, (-1, 1): 1, (-1, -1): 1})
    for i, j in [(4, 1), (60, 45)]:
        assert (i + 1) * (j + 1) * (i + j + 2) // 2 in tandem.harmonic_function()(i, j, digits=30)
        assert (i + 1) * (j + 1) in lazy.harmonic_function()(i, j)
        product = (i + 2) * (j + 1) * (i - j + 1) * (i + j + 3)
        assert product // 6 in chamber.harmonic_function()(i, j)
    assert chamber.harmonic_function()(1, 2).is_zero()


def test_the_function_gives_the_ratios_of_survival():
    steps = "N E SE SW NW"
    far, near = (WalkModel(steps, start=s).walks()[400] for s in ((2, 1), (0, 0)))
    assert abs(WalkModel(steps).harmonic_function()(2, 1).mid() * near / far - 1) < 0.05


def test_a_constant_is_a_ball_and_answers_like_an_estimate():
    (K,) = WalkModel("N NE E SW").excursions().asymptotics().constants()
    assert isinstance(K, RealBall) and K.parent()(K) is K and (2 * K - K).overlaps(K)
    assert K.value().parent() is RR and 0 < K.error() < 1e-15
    assert abs(K.value().exact_rational() - B(K.formula())) < K.error().exact_rational()
    assert 0.9 < K < RR(1) and not K > 1 and K >= 0 and float(K) == K.value() == K.n()
    again = pickle.loads(pickle.dumps(K))
    assert again.contains_exact(K) and again.accuracy() > 53 and again.formula() == K.formula()
    assert r"\Gamma" in latex(K.formula())
    with pytest.raises(UndecidedError, match="known as a ball"):
        WalkModel("N NE E SW").walks().asymptotics().constants()[0].formula()


@pytest.mark.parametrize("field", [RR, RealField(20), RealField(200), RDF, RIF, RBF, QQ, float])
def test_a_constant_compares_from_either_side(field):
    A = WalkModel("N NE E SW").excursions().asymptotics()
    (K,), low, high = A.constants(), field(QQ(9) / 10), field(1)
    assert low < K < high and high >= K >= low and low != K
    assert not (low > K or high <= K or K < low or K > high or low == K)  # noqa: SIM300
    assert sorted([high, K, low])[1] is K and A.exponent() < K and A.exponent() < K + 1


def test_a_constant_equals_its_copies_and_leaves_other_balls_alone():
    A = WalkModel("N SE SW NW").walks().asymptotics()
    K, other = A.constants()
    for twin in (A.constants()[0], copy.copy(K), copy.deepcopy(K), pickle.loads(pickle.dumps(K))):
        assert twin.contains_exact(K) and twin == K and twin <= K and hash(twin) == hash(K)
        assert twin != other and (twin != K, twin < K) == (False, False)
    assert r"\pm" in latex(K) and "10^{-" in latex(K) and "e-" not in latex(K)
    zero = WalkModel("simple").excursions().asymptotics().constants()[1]
    assert zero == 0 and hash(zero) == hash(0) and latex(zero) == "0"
    assert pickle.loads(pickle.dumps(K.parent())) is RealBallField(K.parent().precision())
    assert not RBF.has_coerce_map_from(RR)


@pytest.mark.needs("symbolics")
@pytest.mark.parametrize("steps", ["N E S SW", "gessel", "NE:2 SW:2 NW SE", "N E SE SW NW"])
def test_a_formula_converts_to_the_symbolic_ring(steps):
    K = WalkModel(steps, start=(1, 0)).excursions().asymptotics().constants(30)[0]
    assert abs(K.formula().symbolic().n(120) - K.mid()) < 1e-28


@pytest.mark.parametrize(("start", "end"), [((2, 1), (0, 0)), ((0, 3), (1, 2))])
def test_formulas_between_any_points(start, end):
    (K,) = WalkModel("N:2 E S SW:3", start=start).walks(end=end).asymptotics().constants(25)
    assert B(K.formula()).overlaps(K)


def test_a_base_with_a_power_of_ten_is_bracketed():
    K, _ = WalkModel("NE:2 NW SE SW N:1/1000000").excursions().asymptotics().constants()
    assert "(5.777495291...e-9)^nu" in repr(K.formula())
    assert r"\times 10^{-9}\right)}^{\nu}" in latex(K.formula())


def test_the_report_and_the_atlas_show_the_numbers():
    model = WalkModel("N NE E SW")
    questions = [*asymptotic_questions(model), *survival_questions(model)]
    found = {s.key: s for question in questions for s in question.search()}
    shown = " ".join(map(str, found["excursions-asymptotics-constants"].formulas))
    assert "0.9381345879432" in shown and "gamma(nu + 1)" in shown
    assert str(found["survival-probability"].formulas[0]).endswith("0.4004609432029")
    assert [list(question.search()) for question in survival_questions(WalkModel("king"))] == [[]]
    row = computed_row(model, groups_only=False)
    assert "0.9381345879" in atlas([row]) and "survival</dt><dd>&asymp; 0.4004609432" in atlas(
        [row]
    )
    assert len(row.numbers()) == 3 and row.survival().verify(None, None)


def test_the_picture_shows_the_function():
    heat, *arrows = WalkModel("simple").harmonic_function().plot(2)
    assert [round(10**c) for c in heat.xy_data_array[1]] == [2, 4, 6] and len(arrows) == 9


def test_stored_pickles():
    def stored(name):
        return loads((DATA / "pickles1" / f"{name}.pickle").read_bytes(), compress=False)

    model = WalkModel("N E S SW")
    (K,) = model.excursions().asymptotics().constants()
    assert stored("constant").overlaps(K) and stored("constant").value() == K.value()
    assert B(stored("formula")).overlaps(K)
    assert stored("harmonic-function") == model.harmonic_function()


def test_altered_certificates_fail():
    def still_true(path, data):
        return path[-1] == "digits" or "escape" in path or "return" in path

    model = WalkModel("N E SE SW NW")
    assert_alterations_fail(model.harmonic_function()(2, 1, certificate=True)[1], still_true)
    assert_alterations_fail(harmonic_constants(model.excursions()._problem, 16), still_true)


def test_forged_certificates_fail():
    model = WalkModel("N E S SW")
    data = harmonic_constants(model.excursions()._problem, 16)._data()
    other = leading_term(model.walks(end=(1, 0))._problem)
    with pytest.raises(CertificateError, match="another series"):
        Certificate({**data, "proof": {"bound": lemma_of(other)}}).verify()
    law = lemma_of(model.survival_probability(certificate=True)[1])
    with pytest.raises(CertificateError, match="does not drift"):
        Certificate({**data, "proof": {**data["proof"], "survival": law}}).verify()
    data = model.harmonic_function(certificate=True)[1]._data()
    with pytest.raises(CertificateError, match="about excursions"):
        Certificate(
            {**data, "proof": {"tilt": lemma_of(leading_term(model.walks()._problem))}}
        ).verify()


def test_a_constant_needs_the_exponent_in_its_lemma():
    # Otherwise the theorem would say that the growth, 6/5, lies in the ball of the constant.
    data = harmonic_constants(WalkModel({(3,): 1, (-2,): "1/5"}).walks()._problem, 8)._data()
    assert "survival" in data["proof"]
    for claim in (data["claim"], data["proof"]["bound"]["claim"]):
        claim.update(exponent=None, period=None)
    with pytest.raises(CertificateError, match="exponent is not proved"):
        Certificate(data).verify()


def test_bad_requests():
    V = WalkModel("simple").harmonic_function()
    for error, words, call in [
        (NotDefinedError, "half-plane", WalkModel("NE NW SE").harmonic_function),
        (NotDefinedError, "large steps", WalkModel([(2, 0), (-1, 1), (0, -1)]).harmonic_function),
        (NotDefinedError, "dimension", WalkModel([(1,), (-1,)]).harmonic_function),
        (InputError, "integer", lambda: V("1/2", 0)),
        (InputError, "at least 1", lambda: V(1, 0, digits=0)),
        (TooLargeError, "up to the coordinate", lambda: V(10**6, 0)),
        (InputError, "size", lambda: V.plot(0)),
    ]:
        with pytest.raises(error, match=words):
            call()
