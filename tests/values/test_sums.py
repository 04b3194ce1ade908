"""Sums of series at real points, against counted terms, closed forms and each other."""

import itertools

import pytest
from helpers import assert_alterations_fail
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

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
from sage_quadwalks.certificates import lemma_of
from sage_quadwalks.checkers.values.curve import in_quadrant
from sage_quadwalks.checkers.values.value import establish
from sage_quadwalks.methods.values._multipliers import geometric
from sage_quadwalks.reals.roots import RealRoot

B = RealBallField(400)
PI = B.pi()


def counted(series, t, terms, ratio):
    """Sum some counts, given that the term ``n`` is at most ``1000 ratio^n``."""
    total = sum(c * t**n for n, c in enumerate(series.coefficients(terms)))
    return B(total).add_error(1000 * ratio**terms / (1 - ratio))


def by(method, series, t, bits=100):
    """Sum a series by one method of the checker."""
    problem, point = series._problem, RealRoot.rational(t)
    if method == "kernel-curve":
        plane = in_quadrant(problem).problem.every(problem.stride[0], 0)
        data = geometric(plane, point).data()
    else:
        operator = lemma_of(series.differential_operator(certificate=True)[1])
        data = {"majorant": geometric(problem, point).data(), "operator": operator}
    return establish(problem, point, {"method": method, "bits": bits, "data": data}).fact.ball


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    weights=st.lists(st.sampled_from([0, 0, 0, 1, 1, 2, 7]), min_size=9, max_size=9),
    start=st.tuples(st.integers(0, 3), st.integers(0, 3)),
    ending=st.sampled_from([(1, 1), (-1, "1/2"), (0, -1), (1, 2), (0, None), "diagonal"]),
    marked=st.booleans(),
    sign=st.sampled_from([1, 1, -1]),
    stride=st.sampled_from([(1, 0), (1, 0), (2, 1), (3, 4)]),
)
@pytest.mark.long
def test_the_kernel_curve_agrees_with_counts(weights, start, ending, marked, sign, stride):
    steps = dict(zip(itertools.product((-1, 0, 1), repeat=2), weights, strict=True))
    model = WalkModel(
        {**steps, (1, 0): steps[1, 0] or int(sum(weights) == weights[4])}, start=start
    )
    is_point = ending in ((1, 2), (0, None), "diagonal") or (ending == (1, 1) and not marked)
    series = model.walks(end=ending) if is_point else model.generating_function(*ending)
    series, total = series.every(*stride), sum(model.steps().values())
    if in_quadrant(series._problem) is None:
        return
    t = sign * (QQ(1) / (2 * total)) ** stride[0]
    expected = counted(series, t, 150 // stride[0], QQ(1) / 2 ** stride[0])
    expected = expected.add_error(total ** stride[1] * expected.rad())
    ball = by("kernel-curve", series, t)
    assert ball.overlaps(expected) and ball.rad() < 1e-18


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("steps", "end"), [("N:2 SE W", (1, 0)), ("N NE NW S", None), ("gouyou-beauchamps", (None, 0))]
)
def test_the_curve_and_the_operator_agree_near_the_radius(steps, end, sign):
    series = WalkModel(steps).walks(end=end)
    t = sign * (QQ(99) / 100 / series.asymptotics().growth()).n(30).exact_rational()
    ball = series.value(t, digits=50)
    assert ball.rad() < 1e-50 and ball.overlaps(by("unrolling", series, t, 180))


@pytest.mark.long
def test_fifty_digits_near_the_radius_for_the_79_models():
    for model in models.nontrivial():
        series = model.walks()
        t = (QQ(99) / 100 / series.asymptotics().growth()).n(30).exact_rational()
        ball, terms = series.value(t, digits=50), series.coefficients(400)
        low = sum(c * B(t) ** n for n, c in enumerate(terms))
        # The counts divided by the powers of the growth fall, but for a bounded oscillation.
        high = low + 200 * terms[-1] * B(t) ** 399
        assert ball.rad() < 1e-50 and low < ball < high


def test_values_at_the_radius():
    simple, green = WalkModel("simple").excursions(), 8 - 64 / (3 * PI)
    for t, digits in [("1/4", 10), ("1/4", 50), ("-1/4", 20)]:
        ball = simple.value(t, digits)
        assert ball.overlaps(green) and ball.rad() < 10.0**-digits
    assert simple.every(2).value("1/16").overlaps(green)
    # Kreweras' excursions are W/(2t) (1 - W^3/4), where W = t (2 + W^3) is 1 at the radius.
    assert QQ(9) / 8 in WalkModel("kreweras").excursions().value("1/3")
    assert 2 in WalkModel([(1,), (-1,)]).excursions().value("1/2", 40)
    # Dyck paths with the steps 2 and -1 are counted by T = 1 + t^3 T^3, with T = 3/2 at the end.
    ternary = WalkModel([(2,), (-1,)]).excursions()
    assert QQ(3) / 2 in ternary.value(1 / ternary.asymptotics().growth())


def test_the_radius_of_a_series_that_is_not_d_finite():
    series = WalkModel("N SE S W").excursions()
    asymptotics = series.asymptotics()
    t, alpha = 1 / asymptotics.growth(), B(asymptotics.exponent())
    head = sum(c * B(t) ** n for n, c in enumerate(series.coefficients(500)))
    tail = asymptotics.constants()[0] * B(500) ** (alpha + 1) / -(alpha + 1)
    assert abs(series.value(t) - head - tail) < tail / 20


def test_closed_forms_in_other_settings():
    t = QQ(19) / 100
    half_plane = WalkModel("simple", region="y >= 0").walks()  # binomial(2n + 1, n)
    assert half_plane.value(t, 40).overlaps((1 / B(1 - 4 * t).sqrt() - 1) / (2 * t))
    motzkin = WalkModel([(1,), (0,), (-1,)]).excursions()
    for s in (QQ(333) / 1000, -QQ(33) / 100):
        assert motzkin.value(s, 40).overlaps((1 - s - B(1 - 2 * s - 3 * s**2).sqrt()) / (2 * s**2))
    # OEIS A151254.
    octant = WalkModel([(-1, 0, 0), (1, 0, 0), (1, 0, 1), (1, 1, 0), (1, 1, 1)]).walks()
    expected = (B(1 - 16 * t**2).sqrt() + 8 * t - 1) / (8 * t * (1 - 5 * t))
    assert octant.value(t, 30).overlaps(expected)
    assert WalkModel("N E").walks().value(AA(2).sqrt() / 4).overlaps(1 / (1 - B(2).sqrt() / 2))
    assert WalkModel("NW SE S").walks().value(10**6) == 1
    assert WalkModel("simple").walks(end=(1, 0)).every(2).value("1/20").contains_zero()


def test_a_small_region_by_its_linear_system():
    model = WalkModel("N S E:2 W NE", start=(1, 2), region="0 <= x <= 14, 0 <= y <= 14")
    series, t = model.generating_function("-1/2", 1), QQ(1) / 24
    ball, certificate = series.value(t, 150, certificate=True)
    assert certificate._data()["proof"]["method"] == "linear-system"
    assert ball.overlaps(counted(series, t, 100, QQ(1) / 4))
    forged(certificate, "does not converge", t="1/2")


def test_very_near_the_radius_with_an_operator():
    series, T = WalkModel([(2,), (-1,)]).excursions().every(3), QQ(3) / 2 - QQ(1) / 10**6
    assert T in series.value((T - 1) / T**3, 30)


@pytest.mark.parametrize(
    ("model", "end"),
    [
        (WalkModel([(2, -1), (-1, 2), (-1, -1), (1, 0)], start=(1, 1)), (None, 0)),
        (WalkModel([(1, 1, 1), (-1, 0, 0), (0, -1, 0), (0, 0, -1)]), "diagonal"),
        (WalkModel("N E S W", region="0 <= y, y <= 2*x, x <= y + 5"), None),
    ],
)
def test_the_tail_bound_holds_more_counts(model, end):
    series, t = model.walks(end=end), -QQ(1) / 12
    assert series.value(t, 8).contains_exact(counted(series, t, 45, QQ(1) / 3))


def test_small_and_large_sums_have_significant_digits():
    far = WalkModel("simple").walks(end=(30, 30))
    ball = far.value("1/100", 20)
    assert ball.accuracy() > 66 and ball.overlaps(counted(far, QQ(1) / 100, 110, QQ(1) / 25))
    large = WalkModel("N E S W", start=(40, 0)).generating_function(10, 1).value("1/13")
    assert large > 10**40 and large.accuracy() > 50


def test_altered_certificates_fail():
    def still_true(path, data):
        return path[-1] in ("bits", "error") or "multipliers" in path

    series = WalkModel("N NE E SW").generating_function("1/2", 1)
    for t in ("1/10", "24/100"):
        assert_alterations_fail(series.value(t, certificate=True)[1], still_true)


def forged(certificate, words, t=None, **proof):
    data = certificate._data()
    data["proof"].update(proof)
    if t:
        data["claim"]["t"] = {"polynomial": [[0, f"-{t}"], [1, "1"]], "rank": 0}
    with pytest.raises(CertificateError, match=words):
        Certificate(data).verify()


def test_forged_certificates_fail():
    model = WalkModel("simple")
    _, counting = model.walks().value("1/10", certificate=True)
    _, curve = model.walks().value("249/1000", certificate=True)
    forged(counting, "does not converge", t="1/3")
    forged(curve, "does not converge", t="1/4")
    forged(counting, "below 1", data={"multipliers": ["1/2", "1"], "strip": None, "profile": []})
    forged(counting, "keep within", data={"multipliers": ["1", "1"], "strip": 0, "profile": ["1"]})
    centre = {"generator": {"polynomial": [[1, "1"]], "rank": 0}, "point": [[[0, "1"]]] * 2}
    forged(counting, "may diverge", t="1/4", method="radius", data=centre)
    forged(counting, "not 1/S", method="radius", data=centre)
    growth = lemma_of(model.walks().asymptotics(certificate=True)[1])
    forged(counting, "does not show", method="divergence", data=growth)
    operator = lemma_of(model.walks().differential_operator(certificate=True)[1])
    data = {"majorant": counting._data()["proof"]["data"], "operator": operator, "growth": growth}
    forged(counting, "may diverge", t="1/4", method="continuation", data=data)
    forged(WalkModel("N E").walks().value("1/3", certificate=True)[1], "pole", t="2/3")


def test_bad_requests():
    model = WalkModel("simple")
    walks, far = model.walks(), WalkModel("simple", start=(10**6, 0))
    for error, words, call in [
        (NotDefinedError, "radius of convergence is 1/4", lambda: walks.value("0.26")),
        (NotDefinedError, "diverges", lambda: walks.value("1/4")),
        (NotDefinedError, "diverges", lambda: walks.value(-1)),
        (NotDefinedError, "diverges", lambda: WalkModel("N E").walks().value("-1/2")),
        (NotDefinedError, "give x and y", lambda: model.generating_function().value(0)),
        (
            UndecidedError,
            "closer to 0",
            lambda: WalkModel("N E S SW").generating_function(-1, 1).value(5),
        ),
        (InputError, "must be a number", lambda: walks.value("pi")),
        (InputError, "fraction", lambda: walks.value(1 / 7)),
        (TooLargeError, "digits", lambda: walks.value(0, digits=10**6)),
        (TooLargeError, "too large", lambda: far.generating_function(10**800, 1).value(0)),
    ]:
        with pytest.raises(error, match=words):
            call()
