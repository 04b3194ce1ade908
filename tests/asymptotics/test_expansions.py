"""Expansions of the counts to several terms, against formulas and against the counts."""

from math import comb

import pytest
from helpers import assert_alterations_fail
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBallField
from sage.rings.real_mpfr import RealField

from sage_quadwalks import (
    Certificate,
    CertificateError,
    InputError,
    NotDefinedError,
    TooLargeError,
    UndecidedError,
    WalkModel,
    models,
    operators,
)
from sage_quadwalks.checkers.asymptotics.asymptotic_expansion import written
from sage_quadwalks.methods.asymptotics import asymptotic_expansion as search
from sage_quadwalks.operators._local_basis import LocalForm
from sage_quadwalks.operators.singular_parts import OperatorParts, _is_apparent
from sage_quadwalks.operators.singularities import BoundedSeries
from sage_quadwalks.operators.transfer import Scale, transferred
from sage_quadwalks.reals.roots import UNIVARIATE, RealRoot

SIMPLE = WalkModel("simple").walks()
REALS = RealField(200)


def test_the_simple_walk_to_sixty_digits():
    """a(n) = (4/pi) 4^n/n (1 - 3/(2n) + (19/8 + (-1)^n/4)/n^2 + ...), by Stirling's series."""
    expansion, pi = SIMPLE.asymptotics().expansion(3, digits=60), RealBallField(300).pi()
    factors = {-1: (1, 1), -2: (QQ(-3) / 2,) * 2, -3: (QQ(21) / 8, QQ(17) / 8)}
    assert [term[:2] for term in expansion.terms()] == [(-1, 0), (-2, 0), (-3, 0)]
    for exponent, _, constants in expansion.terms():
        for ball, factor in zip(constants, factors[exponent], strict=True):
            assert (ball - 4 * factor / pi).contains_zero() and ball.rad() < 1e-60
    assert expansion.remainder() == (-4, 0)
    assert r"\equiv 1 \bmod 2" in latex(expansion) and "O(n^{-4})" in latex(expansion)


def scaled_errors(series, count, lengths):
    """Return the greatest error in a period from each length, in units of the remainder."""
    expansion = series.asymptotics().expansion(count, digits=30)
    growth, (exponent, logarithms) = REALS(series.asymptotics().growth()), expansion.remainder()
    counts = series.coefficients(max(lengths) + expansion.period(), algorithm="count")
    return [
        max(
            abs(counts[n] - expansion.approximation(n))
            / (growth**n * REALS(n) ** exponent * REALS(n).log() ** logarithms)
            for n in range(first, first + expansion.period())
        )
        for first in lengths
    ]


@pytest.mark.parametrize(
    "series",
    [
        WalkModel("kreweras").walks(),
        WalkModel("N SE SW").walks(),
        WalkModel("N:1/2 SE W:3", start=(1, 0)).walks(end=(0, 2)),
        WalkModel("simple").generating_function(x=-1, y=1),
        WalkModel("x^2 + 1/x").excursions(),
        WalkModel("N:1/2 SE W").walks(end=(1, 0)).every(3, 2),
        WalkModel("1/3 + x + y + 1/x + 1/y").excursions(),
        WalkModel("y + x/y + 1/y^2 + 1/(x*y) + 1/(x^2*y)").excursions(),
        WalkModel("x + y/x + z/y + 1/z").excursions(),
    ],
    ids=str,
)
@pytest.mark.long
def test_the_error_has_the_order_of_the_remainder(series):
    early, late = scaled_errors(series, 4, (200, 400))
    assert 0.7 < late / early < 1.3


@pytest.mark.long
@pytest.mark.parametrize("model", models.finite_group()[::2], ids=str)
def test_the_models_with_a_finite_group(model):
    early, late = scaled_errors(model.excursions(), 3, (300, 600))
    assert 0.7 < late / early < 1.3


@settings(max_examples=10)
@given(st.integers(0, 4), st.integers(1, 5), st.sampled_from([1, 2, QQ(1) / 3]))
def test_the_expansion_of_a_rational_series_ends(height, count, weight):
    series = WalkModel({"E": weight, "S": 1}, start=(0, height)).walks()
    expansion = series.asymptotics().expansion(count)
    assert expansion.terms()[0][0] == height
    if count > height:
        exact = sum(comb(40, k) * weight ** (40 - k) for k in range(height + 1))
        assert abs(expansion.approximation(40) / exact - 1) < 1e-14


@pytest.mark.parametrize(
    "series",
    [
        WalkModel("simple", region="0 <= x <= 2, 0 <= y <= 1").walks(),
        WalkModel([(1,), (-1,)], region="0 <= x <= 4").walks(),
        WalkModel({(1, 0): 1, (0, 1): 1, (0, 0): 1}).walks(end=(None, 2)),
    ],
)
def test_a_rational_series_that_has_a_simpler_model(series):
    expansion, proof = series.asymptotics().expansion(3, certificate=True)
    assert proof.verify()
    assert all(abs(expansion.approximation(n) / series[n] - 1) < 1e-12 for n in (100, 101))
    with pytest.raises(UndecidedError, match="skips"):
        series.every(2).asymptotics().expansion(3)


def test_every_other_length():
    """The product of two Catalan numbers is (4/pi) 16^n/n^3 (1 - 15/(4n) + ...)."""
    terms = WalkModel("simple").excursions().every(2).asymptotics().expansion(2).terms()
    for (exponent, _, (ball,)), expected in zip(terms, [(-3, 4), (-4, -15)], strict=True):
        assert exponent == expected[0] and (ball * RBF.pi() - expected[1]).contains_zero()


def test_logarithms():
    """The square of the sum of binomial(2n, n)^2 t^n has log(1 - 16t)^2 / pi^2 in it."""
    ring = operators.differential_ring()
    t = ring.base_ring().gen()
    theta = t * ring.gen()
    middle = 8 * t * (2 * theta + 1) * (2 * theta**2 + 2 * theta + 1)
    operator = theta**3 - middle + 256 * t**2 * (theta + 1) ** 3
    series = BoundedSeries(operator, (QQ(1), QQ(8)), 1, 1, RealRoot.rational(QQ(1) / 16), RBF(1))
    terms = transferred(OperatorParts(series).up_to(QQ(3), 80)[0], QQ(-4))
    assert (terms[-1, 1] - 2 / RBF.pi() ** 2).contains_zero() and max(terms) == (-1, 1)
    n = REALS(500)
    exact = sum((comb(2 * k, k) * comb(1000 - 2 * k, 500 - k)) ** 2 for k in range(501))
    total = sum(c.real().mid() * n**a * n.log() ** k for (a, k), c in terms.items())
    assert abs(exact / REALS(16) ** 500 - total) < n**-5
    assert written(Scale(QQ(-1) / 2, 2)).text == "n^(-1/2)*log(n)^2"


@pytest.mark.parametrize(
    ("a", "b", "c", "is_apparent"),
    [("1/2", "1/2", 1, False), ("-1/2", "1/2", 1, False), (1, 1, "5/2", False), (-1, -2, -1, True)],
)
def test_which_singularities_are_apparent(a, b, c, is_apparent):
    """Gauss's equation has the exponents 0 and c - a - b at 1: here 0, 1, 1/2 and 2."""
    t, (a, b, c) = UNIVARIATE.gen(), map(QQ, (a, b, c))
    form = LocalForm.of([-a * b * t**0, c - (a + b + 1) * t, t * (1 - t)], t - 1)
    assert form.exponents == [0, c - a - b]
    assert _is_apparent(form) is is_apparent


def test_constants_that_may_be_zero_are_mentioned():
    text = str(WalkModel("simple").generating_function(x=-1, y=1).asymptotics().expansion(2))
    assert "(O(n^-4)) for n = 1 mod 2" in text and "not shown are below" in text


def test_forged_claims_fail():
    certificate = WalkModel("x + 1/x").walks().asymptotics().expansion(2, certificate=True)[1]

    def still_true(path, data):
        return path[:2] in (("claim", "digits"), ("proof", "bound")) or "minimal" in path

    assert_alterations_fail(certificate, still_true)
    other = WalkModel("x + 1/x").excursions().asymptotics().expansion(2, certificate=True)[1]
    for change, reason in [
        (lambda data: data["claim"]["terms"].pop(), "differs"),
        (lambda data: data["claim"].update(order="-7/2"), "differs"),
        (lambda data: data["claim"].update(order="-1000"), "spans"),
        (lambda data: data["claim"].update(terms=[]), "no term"),
        (lambda data: data["proof"].update(bound=other._data()["proof"]["bound"]), "another"),
        (lambda data: data["proof"].update(operator=other._data()["proof"]["operator"]), "another"),
    ]:
        data = certificate._data()
        change(data)
        with pytest.raises(CertificateError, match=reason):
            Certificate(data).verify(None, None)


def test_an_expansion_that_the_counts_do_not_approach_is_withheld(monkeypatch):
    one_term = search.one_term
    monkeypatch.setattr(search, "_LENGTHS", (512,))
    monkeypatch.setattr(search, "one_term", lambda *given: one_term(*given) * QQ(1001) / 1000)
    with pytest.raises(UndecidedError, match="not come close"):
        WalkModel("x + 1/x").walks().asymptotics().expansion(5)


def test_refusals():
    for error, steps, count in [
        (InputError, "simple", 0),
        (TooLargeError, "simple", 31),
        (NotDefinedError, "S", 2),
        (UndecidedError, "N E S SW", 2),
    ]:
        with pytest.raises(error):
            WalkModel(steps).walks().asymptotics().expansion(count)


@pytest.mark.needs("symbolics")
def test_in_the_symbolic_ring():
    expansion = SIMPLE.asymptotics().expansion(3)
    assert abs(expansion.symbolic().subs(n=31).n() / expansion.approximation(31) - 1) < 1e-12
