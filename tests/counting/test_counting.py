"""The compiled core and the sparse programme, against the reference and closed forms."""

import time
from contextlib import contextmanager
from fractions import Fraction
from itertools import product
from math import comb, factorial

import pytest
from helpers import enumerate_ends
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_quadwalks import InputError, InputTypeError, TooLargeError, WalkModel, counting, models
from sage_quadwalks.counting import _core, _counts, _dense, _layout, machine, reference_counts
from sage_quadwalks.counting._sparse import Sparse
from sage_quadwalks.counting.request import Request, power_bits
from sage_quadwalks.steps import At, Free, Problem, StepSet, Value

PATHS = _core.vector_paths()
PRIME = 2**31 - 1
MODULI = [2, 1000, 65521, 2**29 - 3, PRIME, 2**31, 2**31 + 1, 2**61 - 1, 2**62 - 1, 2**62]
OCTANT_KING = [step for step in product((-1, 0, 1), repeat=3) if any(step)]


@contextmanager
def on_grids(path=PATHS[-1], threads=1, depth=_layout.DEPTH, row_bytes=_dense.ROW_BYTES):
    """Send even the smallest request to the core, with these settings."""

    def choose(request, *_):
        dense = _dense.Dense(request, 1)
        dense.threads = [threads] * len(dense.threads)
        return dense, 0

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_counts, "_choose", choose)
        patch.setattr(_dense, "VECTOR_PATH", path)
        patch.setattr(_dense, "ROW_BYTES", row_bytes)
        patch.setattr(_layout, "DEPTH", depth)
        yield


@contextmanager
def on_points():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_counts, "_choose", lambda request, *_: (Sparse(request, 0), 0))
        yield


@st.composite
def problems(draw):
    """Any dimension, long steps, weights, starts and endings. Half are symmetric."""
    dimension = draw(st.sampled_from([2, 2, 2, 3, 1]))
    size = draw(st.sampled_from([1, 1, 2, 3]))
    vectors = [v for v in product(range(-size, size + 1), repeat=dimension) if any(v)]
    pool = draw(st.sampled_from([[1], [1, 2, 5], [QQ((3, 23)), 1, 10**30]]))
    weights = draw(
        st.dictionaries(st.sampled_from(vectors), st.sampled_from(pool), min_size=1, max_size=6)
    )
    start = draw(st.lists(st.sampled_from([0, 0, 1, 2, 9]), min_size=3, max_size=3))[:dimension]
    if dimension > 1 and draw(st.booleans()):
        order = draw(st.sampled_from([(1, 0)] if dimension == 2 else [(1, 0, 2), (2, 1, 0)]))
        for step in list(weights):
            weights[tuple(step[k] for k in order)] = weights[step]
        start[order[0]] = start[0]
    diagonal = dimension > 1 and draw(st.integers(0, 4)) == 4
    choices = [Value(QQ(r)) for r in (1, 1, 1, -1, 2, 10, (-6, 23))] + [Free()]
    choices += [] if diagonal else [At(0), At(0), At(0), At(1), At(4)]
    axes = tuple(draw(st.sampled_from(choices)) for _ in range(dimension))
    return Problem(StepSet.of(weights.items(), dimension), tuple(start), axes, diagonal)


def affordable(problem):
    """Return as many terms as the reference gives quickly."""
    terms = {1: 50, 2: 24, 3: 9}[problem.steps.dimension]
    return terms if problem.steps.is_small() and len(problem.variables()) < 2 else terms * 2 // 3


def check_random_problem(problem, data):
    terms = affordable(problem) - data.draw(st.integers(0, 5))
    modulus = data.draw(st.sampled_from([None] * 5 + MODULI))
    expected = reference_counts(problem, terms, modulus)
    for path in PATHS:
        threads, depth = data.draw(st.integers(1, 3)), data.draw(st.sampled_from([16, 1, 2, 5]))
        with on_grids(path, threads, depth, data.draw(st.sampled_from([16384, 200, 1]))):
            assert counting.count(problem, terms, modulus) == expected
    with on_points():
        assert counting.count(problem, terms, modulus) == expected


@settings(max_examples=100)
@given(problems(), st.data())
def test_random_problems(problem, data):
    check_random_problem(problem, data)


@pytest.mark.long
@settings(max_examples=400)
@given(problems(), st.data())
def test_many_random_problems(problem, data):
    check_random_problem(problem, data)


def test_the_reference_against_a_list_of_the_walks():
    model = WalkModel("N:2 SE:1/3 W SW", start=(1, 0))
    for length, polynomial in enumerate(reference_counts(model._problem, 7)):
        assert {tuple(e): c for e, c in polynomial.dict().items()} == enumerate_ends(model, length)


@pytest.mark.long
def test_every_small_step_set():
    for model in models.all_step_sets():
        complete = reference_counts(model._problem, 9)
        with on_grids() if model.steps() else on_points():
            assert counting.count(model._problem, 9) == complete
            for x, y in ((1, 1), (0, 0), (1, 0)):
                assert counting.count(model._problem.at(x, y), 9) == [q(x, y) for q in complete]


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("steps", ["king", "kreweras", "N:3 SE W:7 SW:3"])
def test_every_length_across_passes_and_blocks(path, steps):
    # Rows pass 16 and 32 words, and lengths pass one, two and four passes.
    for series in (WalkModel(steps).walks(), WalkModel(steps).excursions()):
        with on_points():
            expected = counting.count(series._problem, 68)
        with on_grids(path, threads=2):
            for terms in (0, 1, 2, 3, 15, 16, 17, 18, 31, 32, 33, 34, 63, 64, 65, 66, 67, 68):
                for modulus in (None, PRIME, 2**62):
                    assert counting.count(series._problem, terms, modulus) == expected[:terms]


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("modulus", MODULI)
def test_residues_next_to_the_modulus(path, modulus):
    # Weights of -1 and -2 keep the cells near the modulus, where a sum could overflow.
    weights = [modulus - 1, 2 * modulus - 2, 1, modulus - 1, 1, 1, modulus, modulus - 1]
    for steps in (dict(zip(WalkModel("king").steps(), weights, strict=True)), "king"):
        problem = WalkModel(steps).walks()._problem
        with on_points():
            exact = counting.count(problem, 30)
        with on_grids(path):
            terms = counting.count(problem, 30, modulus)
        assert [ZZ(term) for term in terms] == [term % modulus for term in exact]
        assert terms[0].parent() is Zmod(modulus)


@pytest.mark.parametrize("total", [5, 8, 9, 128, 255, 256, 257])
def test_the_limits_of_delayed_reduction(total):
    problem = WalkModel({"NE": total - 3, "W": 1, "S": 2}).walks()._problem
    expected = reference_counts(problem, 40)
    for path in PATHS:
        with on_grids(path):
            assert counting.count(problem, 40) == expected
            for k, less in product((23, 24, 25, 28, 29, 30), (1, 3, 2**15, 2**21)):
                assert counting.count(problem, 40, 2**k - less) == expected


def test_huge_weights_and_weights_that_the_primes_divide():
    for weights in ((10**400, QQ(1) / 7**300, 1), (PRIME, QQ(1) / PRIME, PRIME), (10**99,) * 3):
        model = WalkModel(dict(zip(("N", "E", "SW"), weights, strict=True)))
        problem = model.generating_function(x=-PRIME, y=QQ(1) / (2**31 - 19))._problem
        with on_grids():
            assert counting.count(problem, 12) == reference_counts(problem, 12)


@given(st.integers(0, 2**80), st.integers(0, 300))
def test_the_bound_on_bits(base, exponent):
    bits = (base**exponent).bit_length()
    assert bits <= power_bits(base, exponent) <= bits + exponent // 100 + 2


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_closed_forms_far_out(threads):
    def count(series, terms, modulus=None):
        return counting.count(series._problem, terms, modulus, threads=threads)

    kreweras = [
        4**n * factorial(3 * n) // (factorial(n + 1) * factorial(2 * n + 1)) for n in range(700)
    ]
    assert count(WalkModel("kreweras").excursions(), 600)[::3] == kreweras[:200]
    assert count(WalkModel("reverse-kreweras").excursions(), 2100, PRIME)[::3] == kreweras
    simple = [comb(n, n // 2) * comb(n + 1, (n + 1) // 2) for n in range(1500)]
    assert count(WalkModel("simple").walks(), 400) == simple[:400]
    assert count(WalkModel("simple").walks(), 1500, 2**62) == simple
    gessel = [Fraction(1)]
    for n in range(199):
        gessel.append(gessel[-1] * Fraction(4 * (6 * n + 5) * (2 * n + 1), (3 * n + 5) * (n + 2)))
    assert count(WalkModel("gessel").excursions(), 400)[::2] == list(map(int, gessel))


def test_the_octant_and_the_half_line():
    # With the steps (+-1, +-1, +-1) the coordinates are independent.
    model = WalkModel(list(product((-1, 1), repeat=3)))
    assert counting.count(model.walks()._problem, 200) == [comb(n, n // 2) ** 3 for n in range(200)]
    ternary = counting.count(WalkModel([(2,), (-1,)]).excursions()._problem, 900)
    assert ternary[::3] == [comb(3 * n, n) // (2 * n + 1) for n in range(300)]


@pytest.mark.long
def test_two_hundred_terms_of_the_king_in_the_octant():
    # With a step that stays, the three coordinates are independent Motzkin paths.
    line = [sum(comb(n, k) * comb(k, k // 2) for k in range(n + 1)) for n in range(200)]
    terms = counting.count(WalkModel(OCTANT_KING).walks()._problem, 200)
    for n in range(200):
        assert sum(comb(n, k) * terms[k] for k in range(n + 1)) == line[n] ** 3


def test_long_steps_and_far_points():
    long = WalkModel([(1000, 1), (-999, 0), (0, -1), (1, 1000), (-7, 3)]).walks()._problem
    assert counting.count(long, 14) == reference_counts(long, 14)
    far = WalkModel("king", start=(10**6, 10**6))
    assert counting.count(far.walks()._problem, 300) == [8**n for n in range(300)]
    assert not any(counting.count(far.walks(end=(0, None))._problem, 300))
    assert not any(counting.count(WalkModel("king").walks(end=(10**6, 0))._problem, 300))
    edge = WalkModel("simple", start=(10**6, 0)).walks()._problem
    assert counting.count(edge, 200) == [comb(2 * n + 1, n) for n in range(200)]


def test_a_value_whose_powers_vanish():
    problem = WalkModel("gessel").generating_function(x=2, y=6)._problem
    exact = counting.count(problem, 150)
    for modulus in (2, 3, 2**62, 3**39, 10**18):
        assert counting.count(problem, 150, modulus) == exact


def test_symbolic_weights():
    a, b = QQ["a, b"].gens()
    symbolic = WalkModel({"N": a, "SE": b / 3 + 1, "W": a * b, "SW": 2})
    numeric = WalkModel({"N": 5, "SE": 3, "W": 30, "SW": 2})
    for end in (None, (1, 0), (None, 0), "diagonal"):
        terms = counting.count(symbolic.walks(end)._problem, 12)
        assert [q(5, 6) for q in terms] == counting.count(numeric.walks(end)._problem, 12)
    assert counting.count(symbolic._problem, 6) == reference_counts(symbolic._problem, 6)
    residues = counting.count(symbolic.walks()._problem, 12, 1000)
    assert [q(5, 6) for q in residues] == counting.count(numeric.walks()._problem, 12, 1000)
    c = QQ["c"].gen()
    line = WalkModel({(1,): c, (-1,): 1}).excursions()._problem
    assert counting.count(line, 7) == [1, 0, c, 0, 2 * c**2, 0, 5 * c**3]


@pytest.mark.parametrize("programme", [on_grids, on_points])
@pytest.mark.parametrize(
    "model",
    [
        WalkModel("kreweras"),
        WalkModel("N:1/2 SE W:3 SW", start=(2, 0)),
        WalkModel([(2, -1), (-1, 2), (-2, -2), (1, 0)]),
        WalkModel([(1, 1, 1), (-1, 0, 0), (0, -1, 0), (0, 0, -1)]),
    ],
    ids=str,
)
def test_several_ends_at_once(model, programme):
    points = list(product((-1, 0, 1, 3), repeat=len(model.start())))
    ends = [enumerate_ends(model, n) for n in range(7)]
    with programme():
        assert [model.endpoints(n) for n in range(7)] == ends
        counts = counting.count_ends(model._problem, 7, points)
        assert counting.count_ends(model._problem, 0, points) == {point: [] for point in points}
    assert counts == {point: [level.get(point, 0) for level in ends] for point in points}


def test_the_complete_series_at_a_real_size():
    model = WalkModel("gessel")
    totals = counting.count(model.walks()._problem, 45)
    assert [q(1, 1) for q in counting.count(model._problem, 45)] == totals
    assert [q(1, 1) for q in counting.count(model._problem, 45, PRIME)] == totals
    assert sum(model.endpoints(44).values()) == totals[44]


def test_totals_need_at_most_twice_the_work_of_excursions():
    def blocks(series):
        dense = _dense.Dense(Request(series._problem, 799, PRIME), 1)
        dense.run(_counts.Progress("", False))
        return dense.blocks

    for model in map(WalkModel, ("N NE E SW", "king", "kreweras")):
        assert blocks(model.walks()) <= 2 * blocks(model.excursions())


@pytest.mark.parametrize(
    "steps, arguments, error, message",
    [
        ("king", {"terms": -1}, InputError, "cannot be negative"),
        ("king", {"modulus": 1}, InputError, r"from 2 to 2\^62, not 1$"),
        ("king", {"modulus": 2**62 + 1}, InputError, r"from 2 to 2\^62"),
        ("king", {"modulus": 2.5}, InputError, "must be an integer"),
        ("king", {"threads": 0}, InputError, "from 1 to 256"),
        ("king", {"progress": "yes"}, InputTypeError, "True, False or None"),
        ("N:1/6 S", {"modulus": 3}, InputError, "weight 1/6 has no value modulo 3"),
        ("N:1/6 S", {"modulus": 10, "terms": 0}, InputError, "shares a factor"),
    ],
)
def test_bad_arguments(steps, arguments, error, message):
    with pytest.raises(error, match=message):
        counting.count(WalkModel(steps).walks()._problem, **{"terms": 5, **arguments})


def test_a_value_that_the_modulus_cannot_hold():
    with pytest.raises(InputError, match="value 1/2 has no value modulo 4"):
        counting.count(WalkModel("king").generating_function(x="1/2")._problem, 3, 4)


def test_requests_beyond_memory_are_refused_at_once():
    king, (a, b) = WalkModel("king"), QQ["a, b"].gens()
    started = time.process_time()
    for request in (
        lambda: counting.count(king.walks()._problem, 10**8),
        lambda: counting.count(king.walks()._problem, 10**400, 7),
        lambda: counting.count(king._problem, 10**5),
        lambda: counting.count(WalkModel("").walks()._problem, 10**15),
        lambda: counting.count(WalkModel(OCTANT_KING).excursions()._problem, 10**6, 7),
        lambda: counting.count(WalkModel({"N": a, "SE": b, "W": a + 1}).walks()._problem, 10**5),
        lambda: king.endpoints(10**6),
        lambda: king.random_walk(10**7),
    ):
        with pytest.raises(TooLargeError, match=r"would take about \S+ \w+ of memory, and"):
            request()
    assert time.process_time() - started < 10
    assert counting.estimate_seconds(king.walks()._problem, 10**8) == float("inf")


def test_the_estimate_is_compared_with_what_is_available(monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 2**25)
    problem = WalkModel("king").excursions()._problem
    with pytest.raises(TooLargeError, match=r"about 10\d\.\d MiB of memory, and 32.0 MiB is"):
        counting.count(problem, 10**4, PRIME, threads=1)


def test_the_number_of_threads(monkeypatch):
    monkeypatch.setenv("QUADWALKS_THREADS", "3")
    assert (machine.thread_count(None), machine.thread_count(2)) == (3, 2)
    monkeypatch.setenv("QUADWALKS_THREADS", "many")
    with pytest.raises(InputError, match="QUADWALKS_THREADS must be an integer"):
        machine.thread_count(None)
