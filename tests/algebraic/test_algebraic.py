"""Exact solutions and minimal polynomials, against counted walks and published equations."""

import math

import pytest
from helpers import assert_alterations_fail, quadwalks
from hypothesis import given
from hypothesis import strategies as st
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_quadwalks import (
    Certificate,
    CertificateError,
    NotDefinedError,
    UndecidedError,
    WalkModel,
    load_certificate,
    models,
)
from sage_quadwalks.certificates.data import write_polynomial
from sage_quadwalks.checkers.algebraic.solutions import write_element, write_tower
from sage_quadwalks.towers import RING, Element, Generator, Tower, elimination
from sage_quadwalks.towers._field import coefficients_in
from sage_quadwalks.towers._subfield import in_subfield
from sage_quadwalks.towers.elimination import divides_out

T, t = QQ["T,t"].gens()
SIMPLE = [M for M in models.all_step_sets() if M.constraints()[0] != "two-constraint"]
#: Kauers and Yatchak, "Walks in the quarter plane with multiple steps".
WEIGHTED = ["W SW S:7 SE E:2 NE", "NW N:2 NE W E:2 S SE", "SE S:2 SW E W:2 N NW"]


def check(series, terms=40):
    """Test the expression and the polynomial on counted walks; return the degree."""
    polynomial = series.minimal_polynomial()
    free = polynomial.parent().ngens() - 2
    shown = 7 if free else terms
    assert series.algebraic_expression().series(shown) == series.series(shown)
    point = [QQ(3) / 2, QQ(-2)][:free]
    ring = PowerSeriesRing(QQ, "t")
    value = ring([c(*point) if free else c for c in series.coefficients(terms)], terms)
    assert not polynomial(value, ring.gen(), *point)
    return polynomial.degrees()[0]


def endings(model):
    values = [(0, 0), (1, 1), (1, 0), (0, 1), (-1, 0), (None, 0), (0, None)]
    return [*(model.generating_function(*v) for v in values), model.walks((2, 1))]


@pytest.mark.long
def test_the_118_simple_step_sets():
    assert len(SIMPLE) == 118
    for model in SIMPLE:
        assert check(model.generating_function(), 12) <= 2
        assert check(model.excursions(), 12) <= 2


@given(st.sampled_from(SIMPLE), st.data())
def test_simple_step_sets_with_weights_at_any_values(model, data):
    weights = {step: data.draw(st.sampled_from([1, 2, "2/3"])) for step in model.steps()}
    value = st.sampled_from([None, 0, 1, -1, "1/2", -2])
    place = st.sampled_from([None, 0, 1, 3])
    weighted = WalkModel(weights)
    assert check(weighted.generating_function(data.draw(value), data.draw(value)), 16) <= 2
    assert check(weighted.walks((data.draw(place), data.draw(place))), 16) <= 2


@pytest.mark.parametrize(
    ("steps", "start"),
    [("N S W SW NW", (2, 1)), ("N E:2 S SE", (1, 3)), ("NE SW W N", (1, 2)), ("W S:2", (2, 2))],
)
def test_one_constraint_from_other_starts(steps, start):
    model = WalkModel(steps, start=start)
    for series in (model.generating_function(), model.walks(), model.walks((1, 1))):
        assert check(series, 14) <= 2


def test_a_start_that_makes_both_constraints_bind_is_not_solved_as_one():
    with pytest.raises((UndecidedError, NotDefinedError)):
        WalkModel("NE SW W N", start=(2, 0)).generating_function().algebraic_expression()


@pytest.mark.parametrize("name", ["kreweras", "reverse-kreweras", "double-kreweras"])
def test_half_orbit_models_at_special_values(name):
    model = WalkModel(name)
    diagonal = model.generating_function(-1, 1).diagonal()
    special = [model.generating_function(-1, -1), model.walks((1, None)), model.walks((None, 2))]
    for series in (*endings(model), *special, diagonal, model.generating_function().diagonal()):
        check(series)


@pytest.mark.parametrize("point", [(None, 2), (1, None), (-3, None), ("-1/2", 2), (2, 3)])
def test_both_marks_count_on_the_diagonal(point):
    for steps in ("kreweras", "N:2 E:2 SW:3"):
        check(WalkModel(steps).generating_function(*point).diagonal())


def test_gessel_against_the_oeis():
    model = WalkModel("gessel")
    p, y = 1 + 224 * t**2 + 256 * t**4, 1 + 2 * t**2 * T
    published = 27 * y**8 - 18 * p * y**4 - p**2  # A135404
    published -= 8 * (16 * t**2 + 1) * (256 * t**4 - 544 * t**2 + 1) * y**2
    assert (published / model.excursions().minimal_polynomial()).numerator().is_term()
    y = 1 + 2 * t * T  # A060900
    published = (4 * t - 1) ** 2 * (27 * y**8 - 18 * y**4 - 1) - (128 * t**2 + 192 * t + 8) * y**2
    assert (published / model.walks().minimal_polynomial()).numerator().is_term()


def test_long_division_accepts_only_multiples():
    series = WalkModel("gessel").generating_function(y=0)
    element, polynomial = series.algebraic_expression()._element, RING(series.minimal_polynomial())
    unknown, x, s = (RING.gens_dict()[name] for name in "Txt")
    assert divides_out(polynomial, element)
    for false in (polynomial + s**9 * x, polynomial + unknown**24, polynomial.derivative(unknown)):
        assert not divides_out(false, element)


@pytest.mark.long
def test_gessel_degrees():
    model = WalkModel("gessel")
    assert [check(series) for series in endings(model)][:2] == [8, 8]
    for series in (model.generating_function(y=0), model.generating_function(x=0)):
        assert series.minimal_polynomial().degrees()[0] == 24
    whole = model.generating_function()
    assert whole.algebraic_degree() == 72
    assert whole.algebraic_expression().series(6) == whole.series(6)
    with pytest.raises(UndecidedError, match="too large to expand"):
        whole.minimal_polynomial()


@pytest.mark.parametrize(
    "steps",
    [
        *WEIGHTED,
        "NE:2 S:3 W:1/5",
        "W SW S:1/3 SE E:2 NE",
        pytest.param("N E:2 NE:3 S:30 W:15 SW:10", marks=pytest.mark.long),
    ],
)
def test_weighted_models(steps):
    for series in endings(WalkModel(steps)):
        check(series, 30)


@pytest.mark.long
def test_gessel_with_weights():
    """Q(1,1;t) is left out: it is the series of the unweighted model at a general point."""
    model = WalkModel("E:2 W:3 NE:6/5 SW:5")
    for values in [(0, 0), (1, 0), (0, 1), (-1, 0), (None, 0)]:
        check(model.generating_function(*values), 30)
    check(model.walks((2, 1)), 30)


@pytest.mark.long
def test_the_largest_model_of_order_ten():
    model = WalkModel("NE N:2 NW E W:2 S SW")
    assert check(model.excursions(), 30) == 8
    assert check(model.walks(), 60) == check(model.generating_function(0, 1), 60) == 24
    for series in (model.generating_function(y=0), model.generating_function(x=0)):
        assert series.algebraic_expression().series(8) == series.series(8)


@pytest.mark.long
def test_gessel_at_a_general_point():
    assert check(WalkModel("gessel").generating_function(2, "1/3"), 100) == 72


@pytest.mark.long
def test_a_degree_below_that_of_the_tower(tmp_path):
    series = WalkModel(WEIGHTED[0]).generating_function()
    degree, certificate = series.algebraic_degree(certificate=True)
    assert degree == check(series, 30) == 12
    certificate.save(tmp_path / "degree.json")
    assert load_certificate(tmp_path / "degree.json").verify()


def test_a_degree_that_is_only_bounded(monkeypatch):
    monkeypatch.setattr(elimination, "_DEGREES", (200, 24, 8))
    with pytest.raises(UndecidedError, match="at most 24"):
        WalkModel("W SW S:5 SE E:2 NE").generating_function().algebraic_degree()


def test_a_subfield_is_used_only_if_it_holds_every_coefficient():
    T, _, _, x, _, Z, t = RING.gens()
    relation = (Z**2 + 1) ** 2 * t - Z * (Z**2 + Z + 1)
    inside = (Z**2 + 1) * T**2 - x * Z * T + (Z + 1) ** 2
    smaller = in_subfield(inside, relation)
    assert [p.degree(Z) for p in smaller] == [1, 2]
    ratio = inside.resultant(relation, Z) / smaller[0].resultant(smaller[1], Z) ** 2
    assert ratio in QQ and ratio
    # The second looks symmetric at the two points from which the subfield is guessed.
    disguise = math.prod((Z - a) * (a * Z - 1) for a in (1009, 1013))
    for outside in (inside + x * Z**2, inside * (Z**2 + 1) ** 2 + x * Z * disguise * (Z + 2)):
        assert in_subfield(outside, relation) == (outside, relation)


def test_another_start_with_orbit_sum_zero():
    model = WalkModel("kreweras", start=(1, 1))
    assert [check(series) for series in (model.excursions(), model.walks())] == [3, 6]


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("tandem", (1, 1)),
        ("tandem", (3, "1/3")),
        ("tandem", (-1, -1)),
        ("double-tandem", (1, 1)),
        ("double-tandem", (1, 0)),
        ("double-tandem", (0, 1)),
        ("double-tandem", (-1, -1)),
        ("double-tandem", (-2, "-1/2")),
    ],
)
def test_algebraic_specialisations_of_transcendental_models(name, point):
    assert check(WalkModel(name).generating_function(*point)) <= 2


def test_series_with_finitely_many_positions_are_rational():
    singular = WalkModel("N NE SE NW")
    assert singular.excursions().minimal_polynomial() == T - 1
    assert check(singular.walks((2, 1))) == 1
    assert WalkModel("diagonal").walks((1, 0)).minimal_polynomial() == T
    assert check(WalkModel("SE NW W", start=(2, 1)).walks()) == 1


def test_other_series_have_no_polynomial():
    for series in (WalkModel("tandem").excursions(), WalkModel("N E S SW").generating_function()):
        with pytest.raises(NotDefinedError, match="not algebraic"):
            series.minimal_polynomial()
    with pytest.raises(UndecidedError, match="too far"):
        WalkModel("kreweras").walks((500, 0)).minimal_polynomial()
    with pytest.raises(NotDefinedError, match="symbolic"):
        WalkModel({"N": QQ["a"].gen()}).walks().minimal_polynomial()


def samples():
    kreweras = WalkModel("reverse-kreweras")
    return [
        WalkModel("N E:2 S SE").generating_function(y=0).minimal_polynomial(certificate=True)[1],
        kreweras.excursions().minimal_polynomial(certificate=True)[1],
        kreweras.generating_function().algebraic_degree(certificate=True)[1],
        kreweras.walks("diagonal").minimal_polynomial(certificate=True)[1],
        WalkModel("NE SE NW").walks((1, 1)).minimal_polynomial(certificate=True)[1],
        WalkModel("tandem").walks().minimal_polynomial(certificate=True)[1],
        WalkModel("gessel").excursions().minimal_polynomial(certificate=True)[1],
        # Eliminated over a subfield of its constants.
        WalkModel(WEIGHTED[0]).generating_function(x=0).minimal_polynomial(certificate=True)[1],
    ]


def test_altered_certificates_fail():
    for certificate in samples():
        # Q(1,y) and Q(x,1) have the degree of Q(x,y), and the same data prove it.
        same_degree = certificate.kind() == "algebraic-degree"
        assert_alterations_fail(
            certificate,
            lambda path, _, s=same_degree: s and path[:3] == ("claim", "series", "axes"),
        )


def test_certificates_verify_in_a_fresh_process(tmp_path):
    for k, certificate in enumerate(samples()):
        certificate.save(tmp_path / f"{k}.json")
    result = quadwalks("verify", *sorted(tmp_path.iterdir()))
    assert result.returncode == 0, result.stderr


def forged(certificate, change):
    data = certificate._data()
    change(data)
    return Certificate(data)


def test_the_other_branch_is_rejected():
    _, certificate = WalkModel("N E S").generating_function().algebraic_expression(True)
    names = RING.gens_dict()
    u, x, s = names["U"], names["x"], names["t"]

    def other_branch(data):
        # U/t^2 is the other root of the same quadratic, so it satisfies the same identity.
        relation = u**2 + (x * s - 1) * u + s**2
        data["claim"]["tower"] = write_tower(Tower((Generator(u, relation, RING.one()),)))
        data["claim"]["expression"] = {
            "numerator": write_polynomial(u),
            "denominator": write_polynomial(s**2 - s * u * names["y"]),
        }

    with pytest.raises(CertificateError, match="not a unit"):
        forged(certificate, other_branch).verify()


def test_a_reducible_polynomial_and_a_wrong_factor_are_rejected():
    polynomial, certificate = WalkModel("double-kreweras").walks().minimal_polynomial(True)
    for false in (
        polynomial**2,
        polynomial * (T - 1),
        polynomial * t,
        polynomial(-T, t),
        2 * polynomial,
    ):
        data = certificate._data()
        data["claim"]["polynomial"] = write_polynomial(false)
        with pytest.raises(CertificateError):
            Certificate(data).verify()


def test_a_first_term_that_vanishes_at_a_value_still_picks_the_branch():
    _, u, _, x, _, _, s = RING.gens()
    for relation, terms in (
        ((u - s * (x - 2) - s**2) * (u - s * (x - 1)), [0, 0, 1, 0]),
        ((u - s * (x - 2)) * (u - s * (x - 1)) - s**3, [0, 0, -1, 1]),
    ):
        tower = Tower((Generator(u, relation, s * (x - 2)),))
        assert tower.fault() is None
        assert Element(tower, u, RING.one()).substituted({x: RING(2)}).coefficients(4) == terms


def test_stray_variables_and_huge_data_are_rejected():
    _, u, v, x, y, z, s = RING.gens()
    _, plane = WalkModel("N E S").generating_function().algebraic_expression(True)
    _, motzkin = WalkModel("tandem").walks().algebraic_expression(True)
    slow = z - s - z**24 * s**1000 - z**2 * s
    wide = Generator(u, u - s * (1 + u + x**2 + s) ** 20, RING.zero())
    dense = Generator(u, u - s * (1 + u) ** 2 * (1 + x) ** 4 * (1 + s) ** 600, RING.zero())
    steep = Generator(u, s**1000 * u**2 + u - 1, RING.one())
    high = [Generator(w, w - s * (1 + w) ** 24, RING.zero()) for w in (u, v, z)]
    for certificate, generators, top, bottom, message in (
        (motzkin, [], 1 + y, s**0, "variable that the series has not"),
        (motzkin, high, u * v * z, s**0, "too large to test"),
        (plane, [Generator(z, slow, RING.zero())], z, slow, "not shown to be non-zero"),
        (plane, [wide], u, s**0, "too high a degree"),
        (plane, [steep], u**900, s**0, "too large"),
        (plane, [steep], u**99, s**0, "too high a power"),
        (plane, [dense], (1 + u + x + y) ** 45, s**0, "too large to reduce"),
    ):
        data = certificate._data()
        data["claim"]["tower"] = write_tower(Tower(tuple(generators)))
        data["claim"]["expression"] = write_element(Element(Tower(), top, bottom))
        if certificate is plane:
            data["proof"]["F"] = data["proof"]["G"] = write_element(Element(Tower(), 0 * s, s**0))
        with pytest.raises(CertificateError, match=message):
            Certificate(data).verify()


def test_coefficients_of_a_long_polynomial():
    _, u, v, _, _, z, s = RING.gens()
    rest = 1 + v + z + s
    rows = coefficients_in((u / 2 + rest) ** 14, u)
    assert rows == [math.comb(14, k) * rest ** (14 - k) / 2**k for k in range(15)]
