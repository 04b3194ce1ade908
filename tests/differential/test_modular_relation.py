"""Relations found modulo primes, against elimination over the polynomials and against counts."""

from random import Random

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_quadwalks import UndecidedError, WalkModel, operators
from sage_quadwalks.checkers.differential.telescoper_reduction import System
from sage_quadwalks.methods.differential import _modular_relation
from sage_quadwalks.methods.differential._modular_relation import Dependence
from sage_quadwalks.methods.differential._residue_arrays import evaluated, interpolated, inverses
from sage_quadwalks.methods.differential.telescoper_reduction import Span, least_operator

t = QQ["t"].gen()


def vectors(seed, size, degree):
    """Return vectors with fractions, a repeated entry, and zeros where pivots would be."""
    random = Random(seed)

    def entry():
        return sum(QQ(random.randint(-9, 9)) / random.randint(1, 3) * t**k for k in range(degree))

    rows = [[entry() * (i + j >= size - 1) for j in range(size)] for i in range(size + 1)]
    return [([0 * t, *row, row[0]], t**degree + entry()) for row in rows]


@pytest.mark.parametrize("seed, size, degree", [(0, 1, 1), (1, 3, 4), (2, 6, 3), (3, 4, 20)])
def test_the_relation_is_that_of_elimination(seed, size, degree):
    drawn = vectors(seed, size, degree)
    assert Dependence(drawn).relation(1000) == Span().fill(drawn)


def test_a_relation_that_leaves_out_vectors():
    drawn = vectors(1, 3, 4)[:3]
    drawn.append((drawn[1][0], t * drawn[1][1]))
    assert Dependence(drawn).relation(10) == [0, -1, 0, t]


@pytest.mark.parametrize("seed, size, degree", [(0, 1, 1), (1, 2, 3), (2, 3, 4)])
def test_a_relation_with_a_parameter_is_that_of_the_minors(seed, size, degree):
    random, ring = Random(seed), QQ["t, u"]

    def entry():
        return ring(
            {(i, j): random.randint(1, 9) for i in range(degree) for j in range(degree + 1)}
        )

    drawn = [([entry() for _ in range(size)], entry()) for _ in range(size + 1)]
    minors = matrix([entries for entries, _ in drawn]).minors(size)[::-1]
    expected = [(-1) ** k * minor * drawn[k][1] for k, minor in enumerate(minors)]
    assert Dependence(drawn).relation(100) == operators.primitive(expected)


def test_a_parameter_that_only_the_first_coefficient_has():
    s, u = QQ["t, u"].gens()
    assert Dependence([([s], s**0), ([s**2 * u**3], s**0)]).relation(10) == [-s * u**3, 1]


PRIME = 2**31 - 1


@given(st.lists(st.integers(1, PRIME - 1), min_size=1, max_size=150), st.integers(0, PRIME // 2))
def test_arithmetic_on_arrays_of_residues(residues, first):
    array = numpy.array(residues, dtype="int64")
    assert inverses(array, PRIME).tolist() == [pow(a, -1, PRIME) for a in residues]
    values = evaluated(array, first, len(residues), PRIME)
    assert values[0] == sum(a * first**k for k, a in enumerate(residues)) % PRIME
    assert interpolated(values, first, PRIME).tolist() == residues
    with pytest.raises(ZeroDivisionError):
        inverses(numpy.append(array, 0), PRIME)


def test_the_limits(monkeypatch):
    drawn = vectors(3, 4, 20)
    with pytest.raises(UndecidedError, match="order 4, is too large"):
        Dependence(drawn).relation(20)
    monkeypatch.setattr(_modular_relation, "_WORK", 1000)
    with pytest.raises(UndecidedError, match="order 4, is too large"):
        Dependence(drawn).relation(1000)
    exponentials = [System(([t**0], t**0), [([k * t**0], t**0)]) for k in range(10)]
    assert least_operator(exponentials, 10) == list(t.parent().prod(t - k for k in range(10)))
    with pytest.raises(UndecidedError, match="order above 9"):
        least_operator(exponentials, 9)


def test_walks_whose_parts_need_a_large_order():
    series = WalkModel("N NE S SW", start=(0, 1)).walks(end=(None, 1))
    terms = series.coefficients(100, algorithm="count")
    assert not any(operators.apply_operator(series.differential_operator(), terms))
