"""The pieces of the search for a uniformised solution."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.laurent_series_ring import LaurentSeriesRing

from sage_quadwalks import WalkModel, models
from sage_quadwalks.kernel.boundary import Sections
from sage_quadwalks.methods.algebraic._constants import relation_of_constants
from sage_quadwalks.methods.algebraic._function_field import Imprecise
from sage_quadwalks.methods.algebraic._isogeny import newton, rotation_number
from sage_quadwalks.methods.algebraic._sections_modular import _composed, _rational
from sage_quadwalks.methods.algebraic._uniformisation import uniformised_solution
from sage_quadwalks.towers import Element, U, V, Z, t

FIELD = LaurentSeriesRing(GF(2**31 - 1), "t", default_prec=60)
LINE, s = FIELD["U"], FIELD.gen()
#: Kauers and Yatchak, "Walks in the quarter plane with multiple steps": the groups of order 10.
ORDER_TEN = ["NW N:2 NE W E:2 S SE", "SE S:2 SW E W:2 N NW", "NE N:2 NW E W:2 S SW"]


def problem_of(steps):
    return WalkModel(steps).generating_function()._problem


def angle(steps):
    """Return the angle of the cone, over pi, once the drift and the covariance are removed."""
    x = y = 1.0

    def moment(f):
        return sum(f(i, j) * float(w) * x**i * y**j for (i, j), w in steps.items)

    for _ in range(200):
        x *= math.sqrt(moment(lambda i, j: i < 0) / moment(lambda i, j: i > 0))
        y *= math.sqrt(moment(lambda i, j: j < 0) / moment(lambda i, j: j > 0))
    spread = math.sqrt(moment(lambda i, j: i * i) * moment(lambda i, j: j * j))
    return math.acos(-moment(lambda i, j: i * j) / spread) / math.pi


def test_the_rotation_number_of_a_finite_group_is_the_angle_of_its_cone():
    for model in (*models.finite_group(), *map(WalkModel, ORDER_TEN)):
        problem = model.generating_function()._problem
        for view in (problem, problem.swapped()):
            assert float(rotation_number(view.steps)) == pytest.approx(angle(view.steps))


@pytest.mark.parametrize("terms", [2, 7, 32, 33])
def test_newton_gives_the_terms_after_the_first(terms):
    square = s**6 * (1 + s)
    root = newton(lambda r: (r * r - square) / (2 * r), s**3, terms)
    assert root.prec() == 3 + terms and not root * root - square


@given(st.lists(st.integers(-9, 9), min_size=11, max_size=11))
def test_composition_with_a_cover(numbers):
    a, b, c, d, *outer = (FIELD(k) + s for k in numbers)
    top, bottom = LINE([0, 1, a, b]), LINE([1, c, 0, d])
    found = LINE(list(_composed(outer, (top, bottom))))
    cleared = sum(k * top**i * bottom ** (6 - i) for i, k in enumerate(outer))
    assert not (found * bottom**6 - cleared).truncate(7)


def test_a_denominator_with_close_roots_loses_few_terms():
    poles = [s + s**2 * k for k in range(6)]
    terms = [sum(p**n for p in poles).add_bigoh(60) for n in range(18)]
    top, bottom = _rational(iter(terms), 9, LINE)
    assert bottom == math.prod(1 - p * LINE.gen() for p in poles)
    assert top == 6 * bottom - bottom.derivative().shift(1)
    assert min(c.prec() for c in bottom) >= 35
    with pytest.raises(Imprecise):
        _rational(iter(terms), 8, LINE)


@pytest.mark.parametrize("weight", [123456789012345, 2**31 - 1, 2**31 - 19])
def test_a_relation_is_not_taken_from_a_chance_reconstruction(weight):
    """The last two weights are the first two primes that are tried."""
    relation = relation_of_constants(problem_of(f"NE:{weight} S W"), 2)
    assert relation * relation.monomial_coefficient(t) == t * (1 + 4 * weight * Z**3) - Z


def test_a_wrong_section_fails_the_functional_equation():
    found, curve = uniformised_solution(problem_of("kreweras"), 3)
    assert found.fault(curve) is None

    def plus(section, term):
        top = section.numerator + term * section.denominator
        return Element(section.tower, top, section.denominator)

    for on_x, on_y in ((t**9 * U, 0), (0, t**9 * V**2), (Z**9, Z**9)):
        wrong = Sections(found.problem, plus(found.on_x, on_x), plus(found.on_y, on_y))
        assert wrong.fault(curve) == "the functional equation does not vanish on the curve"
