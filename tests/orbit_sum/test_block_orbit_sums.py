"""Orbit sums of large steps and of many coordinates, against counts, the paper and forgeries."""

from collections import Counter

import pytest
from benchmarks.solved_models import is_finite
from helpers import assert_alterations_fail, enumerate_ends
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.infinity import Infinity

from sage_quadwalks import (
    Certificate,
    CertificateError,
    InputError,
    NotDefinedError,
    UndecidedError,
    WalkModel,
)
from sage_quadwalks.certificates import theorem_of
from sage_quadwalks.certificates.data import write_fraction
from sage_quadwalks.checkers.orbit_sum.block_orbit_sum import quotient
from sage_quadwalks.kernel.blocks import monomial, space_ring, step_function
from sage_quadwalks.methods.orbit_sum import section_free
from sage_quadwalks.methods.orbit_sum.block_orbit_sum import (
    _completed,
    block_orbit_sum,
    write_blocks,
)
from sage_quadwalks.methods.orbit_sum.section_free import as_sections
from sage_quadwalks.steps import VARIABLES, StepSet
from sage_quadwalks.surveys.families import FAMILIES


def ballot(dimension, **options):
    """Return the differences of the scores of ``dimension + 1`` candidates."""
    axes = range(dimension)
    steps = [tuple((j == k) - (j == k - 1) for j in axes) for k in range(dimension + 1)]
    return WalkModel(steps, **options)


def simple(dimension):
    axes = range(dimension)
    return WalkModel([tuple(sign * (j == k) for j in axes) for k in axes for sign in (1, -1)])


def positive_terms(fraction, axes):
    """Expand at infinity along the axes in turn, and keep the positive exponents, less 1."""
    if not axes:
        return {(): fraction.numerator().lc() / fraction.denominator().lc()} if fraction else {}
    x, terms = fraction.numerator().parent().gen(axes[0]), {}
    while fraction:
        top, bottom = fraction.numerator(), fraction.denominator()
        a, b = top.degree(x), bottom.degree(x)
        if a <= b:
            break
        c = fraction.parent()(top.coefficient({x: a}), bottom.coefficient({x: b}))
        terms.update({(a - b - 1, *e): v for e, v in positive_terms(c, axes[1:]).items()})
        fraction -= c * x ** (a - b)
    return terms


def assert_counts_walks(model, length):
    """Read the theorem literally, and compare with the walks listed one by one."""
    fact = theorem_of(block_orbit_sum(model._problem)).fact
    axes = [VARIABLES.index(name[2:]) for name in fact.expansion]
    R, t = fact.fraction, fact.fraction.parent().gens()[-1]
    first = R.subs({t: 0})
    terms = positive_terms(first * ((1 - first / R) / t) ** length, axes)
    ends = enumerate_ends(model, length)
    assert terms == {tuple(end[k] for k in axes): count for end, count in ends.items()}


@pytest.mark.parametrize(
    "model",
    [
        WalkModel("x + 1/x + y/x^2 + 1/y"),
        WalkModel("x + 1/x + y/x^2 + 1/y", start=(1, 2)),
        WalkModel("x*y + x/y^2 + 2*y + 2/y^2 + 1/x^3", start=(2, 1)),
        WalkModel([(1,), (-5,)]),
        WalkModel("x*(y + 1/y^2) + 1/x^2 + (y + 1/y^2)*(z + 1/z^3)/x"),
        ballot(4, start=(1, 0, 0, 1)),
        simple(5),
    ],
    ids=str,
)
def test_the_positive_part_counts_the_walks(model):
    for length in (0, 1, 4):
        assert_counts_walks(model, length)


weights = st.lists(st.integers(0, 2), min_size=4, max_size=4)


@settings(max_examples=15)
@given(weights, weights, weights, st.tuples(st.integers(0, 2), st.integers(0, 2)))
def test_weighted_hadamard_models(U, V, T, start):
    steps = Counter({(i, 0): w for i, w in zip((1, -1, -2, -3), U, strict=True)})
    for i, v in zip((1, 0, -1, -2), [V[0] + 1, *V[1:]], strict=True):
        for j, w in zip((1, -1, -2, -3), [T[0] + 1, *T[1:]], strict=True):
            steps[i, j] += v * w
    assert_counts_walks(WalkModel(dict(steps), start=start), 3)


def test_the_certificate_and_the_nature():
    model = WalkModel("x*y + y + x/y^2 + 1/y^2 + 1/x^2")
    _, certificate = model.orbit_sum_solution(certificate=True)
    assert certificate.kind() == "block-orbit-sum"
    assert_alterations_fail(certificate)
    assert model.generating_function().is_d_finite() is True


def forged(steps, *blocks):
    """Return the certificate that some factors would make, were they right."""
    problem = WalkModel(steps)._problem
    x, y = space_ring(2).fraction_field().gens()
    blocks = [(axes, factor(x, y)) for axes, factor in blocks]
    data = block_orbit_sum(WalkModel("x + y + 1/x^2 + 1/y")._problem)._data()
    data["model"]["steps"] = [[*step, str(w)] for step, w in problem.steps.items]
    data["claim"]["fraction"] = write_fraction(quotient(problem, blocks)[1])
    data["proof"]["blocks"] = write_blocks(blocks)
    return Certificate(data)


ALONG_X, ALONG_Y = ((0,), lambda x, y: 1 - 1 / x**2), ((1,), lambda x, y: 1 - 1 / y**2)


@pytest.mark.parametrize(
    ("steps", "blocks", "message"),
    [
        ("x + 1/x + y + 1/y", [ALONG_X], "in no block"),
        ("x + 1/x + y + 1/y", [ALONG_X, ALONG_X], "used twice"),
        ("x + 1/x^2 + y + 1/y", [ALONG_X, ALONG_Y], "wall of x"),
        # The factor has no residue, but a step of 2 jumps over the row that this shows empty.
        ("x^2 + 1/x^2 + y + 1/y", [((0,), lambda x, y: x**0), ALONG_Y], "forward by more"),
        # Each factor suits its own axis, but the steps along y are not those of one polynomial.
        ("x*y + y/x + 1/y", [ALONG_X, ALONG_Y], "wall of y"),
        ("x*y + y/x + 1/y", [ALONG_X, ((1,), lambda x, y: 1 - x / (x**2 + 1) / y**2)], "earlier"),
        ("x + 1/x + y + 1/y", [((0,), lambda x, y: 2 - 2 / x**2), ALONG_Y], "marks the start"),
        ("x + 1/x + y + 1/y", [((0,), lambda x, y: x / (x + 1)), ALONG_Y], "Laurent"),
    ],
)
def test_forgeries(steps, blocks, message):
    assert forged("x + 1/x + y + 1/y", ALONG_X, ALONG_Y).verify(None, None)
    with pytest.raises(CertificateError, match=message):
        forged(steps, *blocks).verify(None, None)


def test_reasons():
    with pytest.raises(NotDefinedError, match="finite, with 12 pairs, but the orbit sum is zero"):
        WalkModel("x*y + 1/x^2 + 1/(x*y) + 1/y^2").orbit_sum_solution()
    with pytest.raises(NotDefinedError, match="orbit is infinite"):
        WalkModel("x + 1/x^2 + y + 1/(x*y)").orbit_sum_solution()
    assert as_sections(WalkModel("x + 1/x + y/x^2 + 1/y")._problem) is None


def assert_made_of_sections(model):
    terms = as_sections(model._problem)
    x, y, S = terms[0].parent().gens()
    steps, (a, b) = model.steps(), model.start()
    value = sum(w * x**i * y**j for (i, j), w in steps.items())
    assert sum(term(x, y, value) for term in terms) == x**a * y**b
    sections = [
        (v, p) for k, v in enumerate((x, y)) for p in range(1, 1 - min(s[k] for s in steps))
    ]
    for term in terms:
        assert any(not (term * v**p).derivative(v.numerator()) for v, p in sections)


@pytest.mark.parametrize(
    "steps",
    [
        "x*y + 1/x^2 + 1/(x*y) + 1/y^2",
        "x*y + y/x + 1/y + 3/x + 1/(x^2*y)",
        "x^2*y + x/2 + y + x/y + 1/(x*y)",
    ],
)
def test_a_zero_orbit_sum_has_an_identity(steps):
    assert_made_of_sections(WalkModel(steps))
    with pytest.raises(NotDefinedError, match="orbit sum is zero"):
        WalkModel(steps).orbit_sum_solution()


def test_a_spoilt_identity_is_withheld(monkeypatch):
    monkeypatch.setattr(section_free, "tidy", lambda term: 2 * term)
    with pytest.raises(RuntimeError, match="fails an independent check"):
        as_sections(WalkModel("kreweras")._problem)


@pytest.mark.parametrize("steps", ["y + 1/(x^2*y)", "y/x + 1/(x^2*y)", "x + 1/(x*y^2)"])
def test_an_orbit_sum_that_does_not_exist_is_not_called_zero(steps):
    """With no step forward along an axis, only the empty combination cancels the sections."""
    model = WalkModel(steps)
    assert model.orbit().cardinality() < Infinity
    assert as_sections(model._problem) is None
    with pytest.raises(UndecidedError, match="no orbit sum is found"):
        model.orbit_sum_solution()


@pytest.mark.parametrize("start", [(0, 0), (1, 1), (0, 1)])
def test_with_small_steps_the_identity_agrees_with_the_group(start):
    for steps in ("kreweras", "reverse-kreweras", "gessel", "tandem", "simple"):
        model = WalkModel(steps, start=start)
        assert (as_sections(model._problem) is None) == bool(model.group().orbit_sum())


@pytest.mark.long
def test_231_of_the_240_finite_orbits_are_solved():
    """The totals are those of Bostan, Bousquet-Mélou and Melczer, arXiv:1806.00968."""
    solved, zero = 0, 0
    for items in FAMILIES["large"]().items:
        if is_finite(StepSet.of(items, 2)):
            try:
                WalkModel(dict(items)).orbit_sum_solution()
            except NotDefinedError as error:
                zero += "orbit sum is zero" in str(error)
                assert_made_of_sections(WalkModel(dict(items)))
            else:
                solved += 1
                assert_counts_walks(WalkModel(dict(items)), 2)
    assert (solved, zero) == (231, 9)


@pytest.mark.parametrize("dimension", [4, 5, 6])
def test_counts_and_walks_in_many_coordinates(dimension):
    steps = {**ballot(dimension).steps(), (-1,) * dimension: 2, (2,) + (0,) * (dimension - 1): 1}
    model = WalkModel(steps, start=(1,) * dimension)
    ends = enumerate_ends(model, 4)
    assert model.endpoints(4) == ends
    assert model.walks().coefficients(5)[4] == sum(ends.values())
    on_wall = model.walks(end=(0,) + (None,) * (dimension - 1))
    expected = sum(w for end, w in ends.items() if not end[0])
    assert on_wall.coefficients(5, modulus=11)[4] == expected % 11
    walk = model.random_walk(7)
    assert len(walk) == 8 and min(map(min, walk)) >= 0


def test_no_checkpoint_in_many_coordinates(tmp_path):
    with pytest.raises(InputError, match="at most 3 coordinates"):
        simple(4).walks().coefficients(9, checkpoint=tmp_path / "state")


def test_groups_in_many_coordinates():
    assert [ballot(4).group().order(), simple(6).group().order()] == [120, 64]
    assert ballot(5).group().order(bound=720) == 720
    assert ballot(6).dimension() == 6
    model = WalkModel([*simple(5).steps(), (0, 1, 0, 0, 1), (0, 0, 0, 1, -1)])
    order, certificate = model.group().order(certificate=True)
    assert order is Infinity and Certificate(certificate._data()).verify(None, None)


@settings(max_examples=30)
@given(st.sets(st.tuples(*[st.integers(-1, 1)] * 3).filter(any), min_size=1, max_size=6))
def test_the_true_dimension_ignores_implied_coordinates(steps):
    longer = [(*s, s[0] + s[1], s[1] + 2 * s[2] + 1) for s in steps]
    assert WalkModel(longer).dimension() == WalkModel(list(steps)).dimension()


@pytest.mark.parametrize("weight", [1, 2, "7/3"])
def test_a_completion_that_never_rests_keeps_its_constants_short(weight):
    model = WalkModel({(1, -1): weight, (-2, 1): weight}, start=(1, 0))
    inner, factor = step_function(model._problem.steps), monomial(space_ring(2), (1, 0))
    for axis in (0, 1):
        factor = _completed(factor, inner, axis)
    x, y = space_ring(2).gens()
    assert factor.denominator() == x**5 * y**6
    assert block_orbit_sum(model._problem) is None
