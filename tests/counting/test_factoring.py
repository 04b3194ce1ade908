"""The factored step polynomial is the step polynomial, and the core counts the same with it."""

from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sage_quadwalks import WalkModel
from sage_quadwalks.counting import _core, _dense, reference_counts
from sage_quadwalks.counting._factoring import Term, factored
from sage_quadwalks.counting.progress import Progress
from sage_quadwalks.counting.request import Request


def expanded(term, partials):
    if term.partial < 0:
        return [term]
    return [t.moved(term.dz) for part in partials[term.partial] for t in expanded(part, partials)]


@given(
    st.dictionaries(
        st.tuples(*[st.integers(-1, 1)] * 2, st.integers(-3, 3)), st.integers(1, 2), min_size=12
    )
)
def test_the_factors_multiply_out(weights):
    steps = {Term(-1, *step): weight for step, weight in weights.items()}
    sums, total = factored(tuple(steps.items()), 1), Counter()
    for term, weight in sums.weights.items():
        for step in expanded(term, sums.partials):
            total[step] += weight
    assert total == steps and len(sums.weights) + sum(map(len, sums.partials)) <= len(steps)


def test_the_king_takes_four_additions():
    sums = factored(
        tuple((Term(-1, i, 0, j), 1) for i, j in product((-1, 0, 1), repeat=2) if i or j), 1
    )
    assert sum(len(terms) - 1 for terms in (sums.weights, *sums.partials)) == 4
    assert sums.is_nested(0) and not sums.is_nested(1)


def counted(problem, terms, modulus):
    dense = _dense.Dense(Request(problem, terms - 1, modulus), 1)
    return dense, [level.get((), 0) for level in dense.run(Progress("", False))]


@given(st.sets(st.tuples(st.integers(-2, 2), st.integers(-2, 2)), max_size=5))
def test_counts_with_nearly_all_steps(missing):
    """Such steps have chains of partial sums, of which some are nested."""
    steps = sorted(set(product(range(-2, 3), repeat=2)) - missing - {(0, 0)})
    problem, modulus = WalkModel(steps).walks()._problem, 2**31 - 1
    expected = [term % modulus for term in reference_counts(problem, 12)]
    assert counted(problem, 12, modulus)[1] == expected


@pytest.mark.parametrize(
    "steps",
    [
        "king",
        "gessel",
        "diagonal",
        "N:3 NE:5 SE:5 S:3 SW:5 NW:5",
        "(x + 1/x + 1)*(y^3 + y^2 + 1/y^3 + 1/y)/7",
        "(x + 1/x)*(y^40 + 1/y^41) + 10^12*(x + 1/x)*y",
        [step for step in product((-1, 0, 1), repeat=3) if any(step)],
    ],
    ids=lambda steps: str(steps)[:20],
)
def test_counts_with_partial_sums(steps, monkeypatch):
    problem = WalkModel(steps).walks()._problem
    terms = 9 if len(problem.start) == 3 else 24
    expected = reference_counts(problem, terms)
    for path, modulus in product(_core.vector_paths(), (None, 2**31 - 1, 2**61 - 1)):
        monkeypatch.setattr(_dense, "VECTOR_PATH", path)
        dense, found = counted(problem, terms, modulus)
        assert any(programme.factored.partials for programme in dense.layout.programmes)
        assert found == [term % modulus if modulus else term for term in expected]
