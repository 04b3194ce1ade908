"""Operators of Q(x,0;t) and Q(0,y;t), against counted walks."""

import itertools

import pytest
from helpers import assert_alterations_fail
from sage.rings.rational_field import QQ

from sage_quadwalks import CertificateError, UndecidedError, WalkModel, models, operators
from sage_quadwalks.certificates import certify
from sage_quadwalks.certificates.data import write_polynomial
from sage_quadwalks.checkers.differential import finite_group
from sage_quadwalks.checkers.differential.finite_group import _annihilates
from sage_quadwalks.checkers.differential.telescoper_reduction import System

t, u = QQ["t, u"].gens()


def assert_annihilates(model, fixed):
    """Apply the operator to counts at one value, on enough terms to meet every coefficient."""
    operator = model.generating_function(**{fixed: 0}).differential_operator()
    length, variable = operator.base_ring().gens()
    assert any(c.degree(variable) > 0 for c in operator.list())
    at_three = [c.subs({variable: 3}).polynomial(length) for c in operator.list()]
    special = operators.differential_ring()([QQ["t"](list(map(QQ, c))) for c in at_three])
    series = model.generating_function(**{fixed: 0, str(variable): 3})
    terms = series.coefficients(operators.coefficient_degree(special) + 40, algorithm="count")
    assert not any(operators.apply_operator(operators.normalised(special), terms))


@pytest.mark.parametrize("name", ["simple", "tandem", "kreweras", "reverse-kreweras"])
def test_the_first_axis(name):
    assert_annihilates(WalkModel(name), "y")


@pytest.mark.long
@pytest.mark.parametrize("model, fixed", list(zip(models.finite_group(), itertools.cycle("xy"))))
def test_every_model_with_a_finite_group(model, fixed):
    """The axes take turns. ``tests/benchmarks/free_variable.py`` proves both for each model."""
    assert_annihilates(model, fixed)


def test_weights_and_another_start():
    assert_annihilates(WalkModel("N:2 SE W", start=(1, 0)), "x")


def test_what_is_refused():
    with pytest.raises(UndecidedError, match="minimal"):
        WalkModel("tandem").generating_function(x=0).differential_operator(minimal=True)
    with pytest.raises(UndecidedError, match="must be fixed"):
        WalkModel("tandem").generating_function(y=1).differential_operator()


def test_altered_and_forged_certificates_fail():
    series = WalkModel("kreweras").generating_function(y=0)
    operator, certificate = series.differential_operator(certificate=True)
    assert_alterations_fail(certificate)
    claim, proof = (certificate._data()[key] for key in ("claim", "proof"))
    first, *others = (c(t, u) for c in operator.list())
    # These pass the trial on counted terms, which is at the value 2 and near t = 0.
    for error in (u - 2, t**90):
        rows = [write_polynomial(c) for c in (first + error, *others)]
        with pytest.raises(CertificateError, match="every part"):
            certify("finite-group", series._problem, {**claim, "operator": rows}, proof)
    rows = [write_polynomial((u - 2) * c) for c in (first + 1, *others)]
    with pytest.raises(CertificateError, match="counted terms"):
        certify("finite-group", series._problem, {**claim, "operator": rows}, proof)


@pytest.mark.parametrize("diagonal", [True, False])
def test_a_period_needs_a_fixed_coordinate(diagonal, monkeypatch):
    """No reflection keeps the poles of 1/(xy - u), so they are not all those of the form."""
    monkeypatch.setattr(finite_group, "_fits_counts", lambda *_: True)
    claim = {"series": {"axes": [None, "1"], "diagonal": diagonal}, "operator": [[[0, 0, "1"]]]}
    with pytest.raises(CertificateError, match="must be fixed"):
        certify("finite-group", WalkModel("simple").walks()._problem, claim, {"period": None})


@pytest.mark.parametrize("power", range(12))
def test_no_power_of_t_is_taken_for_the_variable(power):
    one = t**0
    growing = System(([one], one), [([t**power], one)])
    assert _annihilates([-(t**power), one], growing)
    assert not _annihilates([-u, one], growing)
    assert not _annihilates([-u, t**3], growing)
    decaying = System(([one], one), [([u], t**power)])
    assert _annihilates([-u, t**power], decaying)
    assert not _annihilates([-one, one], decaying)
