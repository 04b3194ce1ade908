"""The explicit solution: its expansion, what it prints, and its certificates."""

import shutil
import subprocess
from fractions import Fraction

import pytest
from helpers import assert_alterations_fail
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.misc.latex import latex
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_quadwalks import (
    Certificate,
    CertificateError,
    InputError,
    NotDefinedError,
    TooLargeError,
    WalkModel,
    models,
)
from sage_quadwalks.checkers.elliptic.iterated_kernel import has_node_at_origin
from sage_quadwalks.kernel.curve import has_genus_one
from sage_quadwalks.methods.elliptic import expansion
from sage_quadwalks.steps import COMPASS

#: A double pole of x, conjugate poles, a pole of both x and y, and no step SW.
TRAPS = ["N NE E:2 SE SW W", "N NE E SE SW", "N E SW NW", "N:1/2 NE SE:3 W"]


def counted(series, terms):
    return series.coefficients(terms, algorithm="count")


def expanded(series, terms):
    found = series.elliptic_expression().series(terms)
    assert found.prec() == terms
    return found.padded_list(terms)


@st.composite
def solved_models(draw):
    weights = st.sampled_from([1, 1, 2, 3, Fraction(1, 2), Fraction(5, 3)])
    steps = draw(st.dictionaries(st.sampled_from(list(COMPASS)), weights, min_size=4))
    if not draw(st.integers(0, 4)):
        steps = {"NW": 1, "SE": 2, **{s: w for s, w in steps.items() if sum(COMPASS[s]) >= 0}}
    model = WalkModel(steps, start=draw(st.tuples(st.integers(0, 2), st.integers(0, 2))))
    assume(has_genus_one(model._problem.steps) or has_node_at_origin(model._problem.steps))
    return model


@pytest.mark.long
def test_the_79_models_have_the_expected_kinds():
    found = [m.walks().elliptic_expression(certificate=True)[1].kind() for m in models.nontrivial()]
    assert (found.count("elliptic-solution"), found.count("iterated-kernel")) == (74, 5)


@pytest.mark.long
def test_the_expansions_of_the_79_models():
    for number, model in enumerate(models.nontrivial()):
        series, terms = model.generating_function(), 24 if number % 8 else 50
        assert expanded(series, terms) == counted(series, terms), model


@settings(max_examples=10)
@given(solved_models())
def test_any_weights_and_start(model):
    assert expanded(model.generating_function(), 12) == counted(model.generating_function(), 12)


@pytest.mark.long
@settings(max_examples=15)
@given(solved_models(), st.sampled_from([{}, {"x": 1, "y": 1}, {"x": 0, "y": 0}, {"x": 2, "y": 0}]))
def test_50_terms_with_any_weights_and_start(model, values):
    series = model.generating_function(**values)
    assert expanded(series, 50) == counted(series, 50)


@pytest.mark.parametrize("steps", ["kreweras", "N:2 NE SE NW"])
def test_specialisations(steps):
    model = WalkModel(steps, start=(0, 1))
    for series in (
        *(model.walks(end=end) for end in (None, (0, 0), (2, 1), (None, 0), "diagonal")),
        *(model.generating_function(x=x, y=y) for x, y in ((None, 0), (0, None), ("-1/2", None))),
        model.generating_function().diagonal(),
    ):
        assert expanded(series, 12) == counted(series, 12), series
    assert expanded(model.generating_function(), 0) == []
    assert expanded(model.generating_function(), 1) == counted(model.generating_function(), 1)


@pytest.mark.parametrize("steps", TRAPS)
@pytest.mark.parametrize("start", [(0, 0), (1, 0)])
def test_the_formula_as_an_author_would_read_it(steps, start):
    """Take only the printed parameters, and sum each series term by term in plain Sage."""
    model, n, (a, b) = WalkModel(steps, start=start), 8, (c + 1 for c in start)
    p = {
        str(name)[0] if "(" in str(name) else str(name): series
        for name, series in model.walks().elliptic_expression()._solution.expansions
    }
    assert p == model.walks().elliptic_expression().parameters(p["q"].prec())
    laurent = LaurentPolynomialRing(QQ, "z")
    ring, z = PowerSeriesRing(laurent, "t"), laurent.gen()
    N, M = (ring([c(z) for c in p.pop(name).list()], n) for name in "NM")
    p = {name: ring(series).add_bigoh(n) for name, series in p.items()}
    alpha, beta, gamma, q = (p[name] for name in ("alpha", "beta", "gamma", "q"))

    def D(u, k=1):
        return 1 - p[f"s{k}"] * u + p[f"p{k}"] * u**2

    def coordinate(constant, ratio, k):
        # The terms with n < 0 are those of the mirror image with n >= 0.
        points = [q**j * u for j in range(n) for u in (z, ratio * gamma * z**-1)]
        return constant + sum(u * D(u, k).inverse_of_unit() for u in points)

    def section(own, other, near, far):
        F, G = ([ring([c[k] for c in f.list()], n) for k in range(n + 4)] for f in (own, other))
        return sum(
            (F[k] - far**k * G[k])
            * (z**k + (near * gamma * z**-1) ** k)
            * ((1 - q**k) * (1 - (alpha * beta) ** k)).inverse_of_unit()
            for k in range(1, n + 4)
        )

    F = N * (D(z) ** a * D(beta * z, 2) ** b).inverse_of_unit()
    G = M * (D(alpha * z) ** a * D(z, 2) ** b).inverse_of_unit()
    t, w = ring.gen(), model.steps()

    def boundary(axis, x):
        """Return -P Q on one axis, from counted walks."""
        terms = counted(model.generating_function(**{"yx"[axis]: 0}), n)
        down = sum(c * x ** (step[axis] + 1) for step, c in w.items() if step[1 - axis] < 0)
        return t * down * sum(ring(c(x)) * t**k for k, c in enumerate(terms))

    # Each side less its section is a constant, and the two constants tell f0.
    on_x = boundary(0, coordinate(p["x0"], alpha, 1)) - section(F, G, alpha, beta)
    on_y = boundary(1, coordinate(p["y0"], beta, 2)) - section(G, F, beta, alpha)
    corner = t * w.get((-1, -1), 0) * ring(counted(model.walks(end=(0, 0)), n))
    assert all(c == c[0] for c in on_x.list() + on_y.list())
    difference = on_x + on_y - corner - p["f0"]
    assert not difference and difference.prec() >= n


def test_the_nome_gives_the_j_invariant():
    model = WalkModel("N:2 E SE SW W")
    q = model.walks().elliptic_expression().parameters(30)["q"]
    j = model.kernel_curve().j_invariant()
    t = q.parent().gen()
    # Klein's j is 1/q + 744 + 196884 q + 21493760 q^2 + ...
    difference = j.numerator()(t) / j.denominator()(t).add_bigoh(60) - 1 / q - 744 - 196884 * q
    assert difference.valuation() == 2 * q.valuation() < difference.prec()


def first_line(series):
    return str(series.elliptic_expression()).splitlines()[0]


def test_what_it_prints():
    kreweras, other = WalkModel("kreweras"), WalkModel("N E S:2 SW:2", start=(1, 0))
    assert first_line(kreweras.excursions()) == "Q(0,0;t) = [x^0] (f0 + R(x) + S(0))/(x*t)"
    assert first_line(kreweras.walks()) == "Q(1,1;t) = (1 - f0 - R(1) - S(1))/(-3*t + 1)"
    # Here P(-1, 0) is zero, so y cannot be given its value.
    assert first_line(other.generating_function(x=-1, y=0)) == (
        "Q(-1,0;t) = [y^0] (y - f0 - R(-1) - S(y))/(y^2*t - y*t - y)"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")
def test_it_typesets(tmp_path):
    singular = WalkModel("N NW SE:1/2", start=(1, 1)).generating_function(x=2).diagonal()
    series = (WalkModel("N NE E SW", start=(2, 0)).walks(end=(1, 0)), singular)
    body = "".join(rf"\[{latex(s.elliptic_expression())}\]" for s in series)
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text(head + body + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def certificate(steps):
    return WalkModel(steps).walks().elliptic_expression(certificate=True)[1]


@pytest.mark.parametrize("steps", ["N:2 NE SE SW W", "N NE:3 E SE NW"])
def test_altered_certificates_fail(steps):
    assert_alterations_fail(certificate(steps), lambda path, _: path[:2] == ("model", "start"))


def test_no_term_of_a_parameter_can_be_changed():
    data = certificate("N E SW NW")._data()
    order = data["claim"]["order"]
    for name, terms in list(data["claim"]["parameters"].items()):
        last = [order - 1, "1/7"]
        data["claim"]["parameters"][name] = [*(t for t in terms if t[0] < order - 1), last]
        with pytest.raises(CertificateError):
            Certificate(data).verify(None, None)
        data["claim"]["parameters"][name] = terms
    assert Certificate(data).verify(None, None)


def test_a_curve_that_is_not_smooth_is_rejected():
    data = certificate("N E SW NW")._data()
    singular = certificate("NE NW SE")._data()
    forged = {**data, "model": singular["model"], "proof": {"discriminant": []}}
    with pytest.raises(CertificateError, match="not smooth"):
        Certificate(forged).verify(None, None)
    with pytest.raises(CertificateError, match="must not"):
        Certificate({**singular, "model": data["model"]}).verify(None, None)


def test_a_wrong_expansion_is_withheld(monkeypatch):
    monkeypatch.setattr(expansion, "_iterated", lambda problem, x: x.like([]))
    with pytest.raises(RuntimeError, match="withheld"):
        WalkModel("NE NW SE").walks().elliptic_expression().series(8)


@pytest.mark.parametrize(
    "series, error, message",
    [
        (WalkModel("N NE S").walks(), NotDefinedError, "algebraic_expression"),
        (WalkModel([(2, 0), (-1, 1), (0, -1)]).walks(), NotDefinedError, "large steps"),
        (WalkModel({"N": QQ["a"].gen(), "E": 1, "SW": 1}).walks(), NotDefinedError, "symbolic"),
        (WalkModel("king").walks().every(2), NotDefinedError, "every length"),
        (WalkModel("king", start=(1000, 0)).walks(), TooLargeError, "up to 200"),
    ],
    ids=str,
)
def test_what_has_no_such_formula(series, error, message):
    with pytest.raises(error, match=message):
        series.elliptic_expression()


@pytest.mark.parametrize(
    "model",
    [
        WalkModel("N NE E SW", start=(20, 20)),
        WalkModel({"NW": 10**4400 + 7, "NE": 1, "SE": 1}),
        WalkModel({"N": 1, "E": 1, "SW": 10**4400 + 7}),
    ],
    ids=["far", "singular", "heavy"],
)
def test_far_starts_and_long_weights(model):
    series = model.generating_function()
    assert series.elliptic_expression(certificate=True)[1].statement() and latex(
        series.elliptic_expression()
    )
    if not any(model.start()):
        assert expanded(series, 3) == counted(series, 3)


def test_bad_orders():
    expression = WalkModel("king").generating_function().elliptic_expression()
    for method in (expression.series, expression.parameters):
        with pytest.raises(InputError, match="negative"):
            method(-1)
        with pytest.raises(TooLargeError, match="memory"):
            method(10**9)
