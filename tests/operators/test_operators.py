"""Operator arithmetic and Hermite-Padé approximation, against Sage's generic code."""

import math
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.arith.misc import gcd
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

from sage_quadwalks import operators
from sage_quadwalks.checkers.differential.closed_form import agrees
from sage_quadwalks.guessing.approximants import approximants, lift
from sage_quadwalks.methods.differential._smaller_operators import (
    _least_within,
    smaller_differential,
)
from sage_quadwalks.methods.differential.root_operator import operator_of_polynomial
from sage_quadwalks.methods.far_terms.splitting import far_term
from sage_quadwalks.operators import PRecursive, Solution
from sage_quadwalks.operators._arithmetic import rational_roots
from sage_quadwalks.operators._factors import _fits_modulo, factor_degree_bound
from sage_quadwalks.operators._hypergeometric import hypergeometric_term
from sage_quadwalks.support.rings import equation_ring

D, S = operators.differential_ring(), operators.recurrence_ring()
Dt, t, Sn, n = D.gen(), D.base_ring().gen(), S.gen(), S.base_ring().gen()
CATALAN = [ZZ(math.comb(2 * k, k) // (k + 1)) for k in range(60)]
CATALAN_OPERATOR = (4 * t**2 - t) * Dt**2 + (10 * t - 2) * Dt + 2

tables = st.lists(st.lists(st.integers(-4, 4), max_size=3), min_size=1, max_size=4).filter(
    lambda rows: any(rows[-1])
)
rings = st.sampled_from([D, S])


def operator(ring, rows):
    return ring([ring.base_ring()(row) for row in rows])


def divides(divisor, multiple):
    """Divide on the right with Sage's code, over the rational functions."""
    field = divisor.base_ring().fraction_field()
    twist = field.derivation() if divisor.parent() is D else field.hom([field.gen() + 1])
    ring = OrePolynomialRing(field, twist, "X")
    return not ring(multiple.list()) % ring(divisor.list())


@given(rings, tables, tables, tables)
def test_divisors_of_products(ring, a, b, c):
    a, b, c = (operator(ring, rows) for rows in (a, b, c))
    assert operators.right_gcd(a * c + 1, c) == 1
    divisor = operators.right_gcd(a * c, b * c)
    assert divides(c, divisor) and divides(divisor, a * c) and divides(divisor, b * c)


@given(rings, tables, tables, st.lists(st.integers(-9, 9), min_size=12, max_size=12))
def test_applying_a_product(ring, a, b, terms):
    a, b = operator(ring, a), operator(ring, b)
    in_turn = operators.apply_operator(a, operators.apply_operator(b, terms))
    assert operators.apply_operator(a * b, terms) == in_turn


def test_normal_forms():
    assert operators.normalised(-(t**2) / 3 * Dt + t / 2) == 2 * t * Dt - 3
    assert operators.normalised(-2 * n * Sn + 4 * n) == n * Sn - 2 * n


def test_recurrence_and_initial_terms():
    assert operators.to_recurrence(CATALAN_OPERATOR) == (n + 1) * ((n + 2) * Sn - 4 * n - 2)
    assert operators.terms_needed(CATALAN_OPERATOR) == 1
    assert operators.terms_needed((t * Dt - 7) * Dt) == 9
    assert operators.terms_needed((n - 5) * (2 * n - 21) * Sn**2 + 1) == 8


@pytest.mark.parametrize("prime", [2, 7, 2**31 - 1, 2**31 + 11, 2**62 - 57])
@pytest.mark.parametrize("points", [False, True])
def test_approximants_span_the_kernel(prime, points):
    generator, field = random.Random(prime), GF(prime)
    for _ in range(12):
        size, length = generator.randint(1, 5), generator.randint(0, 24)
        bounds = [generator.randint(0, 7) for _ in range(size)]
        choices = [0, 0, 1, prime - 1, *(generator.randrange(prime) for _ in range(4))]
        series = [generator.choices(choices, k=length) for _ in range(size)]

        def multiple(f, i):
            return [c * k**i for k, c in enumerate(f)] if points else ([0] * i + f)[: len(f)]

        rows = [multiple(f, i) for f, d in zip(series, bounds, strict=True) for i in range(d + 1)]
        found = approximants(series, bounds, prime, points)
        nullity = len(rows) - matrix(field, len(rows), length, rows).rank()
        assert sum(max(bounds) + 1 - a.degree for a in found) == nullity
        for a in found:
            parts = [
                [c * v for v in multiple(f, i)]
                for f, p in zip(series, a.polynomials, strict=True)
                for i, c in enumerate(p)
            ]
            assert all(sum(column) % prime == 0 for column in zip(*parts, strict=True))
            assert not any(any(p[d + 1 :]) for p, d in zip(a.polynomials, bounds, strict=True))


def test_lift_passes_over_an_unlucky_prime():
    first = next(operators.primes())
    wanted = [QQ["t"]([3**90, -1]), QQ["t"]([5, first])]
    found = lift(lambda p: [GF(p)["t"](c) for c in wanted], wanted.__eq__, "t")
    assert found == wanted


def test_operator_of_a_polynomial():
    T, z = equation_ring().gens()
    assert operator_of_polynomial(z * T**2 - T + 1) == CATALAN_OPERATOR
    assert operator_of_polynomial((1 - 4 * z) * T**2 - 1) == (4 * t - 1) * Dt + 2
    assert operator_of_polynomial(T) == operator_of_polynomial(T - 3) == Dt
    quintic = z * T**5 + z * T**2 - T + 1
    found = operator_of_polynomial(quintic)
    assert found.degree() == operators.independent_derivatives(quintic) == 4
    series = t**0
    for _ in range(40):
        series = (1 + t * series**5 + t * series**2).truncate(40)
    assert not any(operators.apply_operator(found, series.list()))
    assert operators.annihilates_roots(found, quintic)
    assert operators.annihilates_roots((t * Dt + 3) * found, quintic)
    for wrong in (found + t**60, found * Dt, D(1)):
        assert not operators.annihilates_roots(wrong, quintic)


def test_a_large_false_operator_is_refused_without_dividing():
    # The quotient of the inexact division would fill gigabytes.
    T, z = equation_ring().gens()
    cubic = (z - 7) * z * T**3 + z * T**2 - T + 1
    found = operator_of_polynomial(cubic)
    assert not operators.annihilates_roots(found + t**9000, cubic)
    assert operators.annihilates_roots((1 + t**9000) * found, cubic)


def test_deciding_differential_operators():
    solution = Solution((t * Dt - 30) * CATALAN_OPERATOR, tuple(CATALAN[:32]))
    assert operators.decide_differential(solution, Dt * CATALAN_OPERATOR).holds
    assert smaller_differential(solution).operator == CATALAN_OPERATOR
    assert operators.exclude_lower_order(solution) is None
    # This solution of the same operator leaves the Catalan numbers only at the 31st term.
    late = Solution(solution.operator, (*CATALAN[:31], CATALAN[31] + 1))
    assert not any(operators.apply_operator(late.operator, late.terms(60)))
    assert not operators.decide_differential(late, CATALAN_OPERATOR).holds


@pytest.mark.parametrize("prime", [2, 3, 7, 8388593])
def test_exclusion_agrees_with_the_rank(prime):
    draw, answers = random.Random(prime), set()
    for _ in range(150):
        order, degree = draw.randrange(4), draw.randrange(5)
        size = (order + 1) * (degree + 1)
        length = max(size + draw.randint(-1, 4), 1)
        terms = [draw.choice([0, 1, draw.randrange(prime)]) for _ in range(length + order)]
        if draw.random() < 0.3:
            terms = [int(c % prime) for c in CATALAN[: length + order]]
        rows = [
            (t**i * t.parent()(terms).derivative(j)).padded_list(length + size + order)[:length]
            for i in range(degree + 1)
            for j in range(order + 1)
        ]
        fits = matrix(GF(prime), rows).rank() < size
        assert _fits_modulo(terms, prime, order, degree) == fits
        answers.add(fits)
    assert answers == {False, True}


@pytest.mark.parametrize("left", [Dt, Dt**3, (t * Dt - 30) * (t * Dt + 2)])
def test_the_least_operator_within_a_bound(left):
    known = operators.normalised(left * CATALAN_OPERATOR)
    solution = Solution(known, tuple(CATALAN[:32]))
    assert operators.normalised(_least_within(solution, 9)) == CATALAN_OPERATOR
    assert _least_within(Solution(CATALAN_OPERATOR, (ZZ(1),)), 9) is None


fractions = st.tuples(st.integers(-30, 30), st.integers(1, 12)).map(QQ)


@given(st.lists(fractions, max_size=5), fractions.filter(bool), st.sampled_from([1, t**2 - 2]))
def test_rational_roots(roots, unit, irrational):
    polynomial = prod((t - root for root in roots + roots[:1]), unit * irrational * t**0)
    assert rational_roots(polynomial) == sorted(roots + roots[:1])
    integers = [root for root in roots if root in ZZ]
    assert operators.roots_bound(polynomial) == max([-1, *integers]) + 1


@given(st.lists(st.lists(fractions, max_size=3), min_size=1).filter(lambda rows: any(rows[-1])))
def test_scaling_leaves_coprime_integers(rows):
    given = list(map(t.parent(), rows))
    found = operators.scaled(given)
    numbers = [ZZ(c) for p in found for c in p.list()]
    assert gcd(numbers) == 1 and numbers[-1] > 0
    assert [p * found[-1] for p in given] == [p * given[-1] for p in found]


def test_deciding_recurrences():
    solution = PRecursive((n - 40) * (Sn - 2), tuple(ZZ(2) ** k for k in range(42)))
    assert operators.decide_recurrence(solution, Sn**2 - 4).holds
    late = PRecursive(solution.recurrence, (*solution.initial[:41], ZZ(5)))
    assert not operators.decide_recurrence(late, Sn**2 - 4).holds
    assert operators.decide_recurrence(late, (n - 39) * (n - 40) * (Sn**2 - 4)).holds


def test_degree_bound_allows_for_apparent_singularities():
    # Its solutions are the polynomials of degree 9 or less, and so its factors have that degree.
    assert factor_degree_bound(Dt**10) >= 9
    polynomial = (t**9 + t + 1).list()
    solution = Solution(Dt**10, tuple(polynomial))
    assert operators.exclude_lower_order(solution) is None
    assert smaller_differential(solution).operator == (t**9 + t + 1) * Dt - 9 * t**8 - 1
    assert factor_degree_bound(Dt**2 - 1) is None  # irregular at infinity
    assert factor_degree_bound(t**2 * Dt**2 + t * Dt - 2) is None  # irrational exponents


@pytest.mark.parametrize(
    "refused",
    [
        Dt - 1,
        t**2 * Dt - 1,
        (t**2 - 2) ** 3 * Dt**2 - 1,  # irregular at the roots of t^2 - 2 alone
        (t**2 - 2) * Dt**2 + Dt,  # an exponent there is irrational
    ],
)
def test_no_degree_bound_without_regular_rational_exponents(refused):
    assert factor_degree_bound(refused) is None


@pytest.mark.parametrize("seed", range(15))
def test_degree_bound_covers_a_known_factor(seed):
    generator = random.Random(seed)

    def of_a_product_of_powers():
        bases = generator.sample([t, 1 - t, 1 - t - t**2, 1 + t**2, 1 - 2 * t**3], 3)
        whole, powers = prod(bases), [QQ(generator.randint(-9, 15)) / 2 for _ in bases]
        pairs = zip(powers, bases, strict=True)
        return whole * Dt - sum(e * p.derivative() * (whole // p) for e, p in pairs)

    factor = operators.normalised(prod(of_a_product_of_powers() for _ in range(1 + seed % 2)))
    multiple = operators.normalised(of_a_product_of_powers() * factor)
    assert factor_degree_bound(multiple) >= operators.coefficient_degree(factor)


def with_integer_roots(generator, order):
    """Return a recurrence whose coefficients vanish at some indices, early and late."""
    roots = [-1, 0, 1, 3, 6, 26, 31, QQ((1, 2))]
    factors = [generator.choices(roots, k=generator.randint(0, 2)) for _ in range(order + 1)]
    return S([generator.choice([-1, 1, 2]) * prod(n - r for r in rs) for rs in factors])


def any_solution(generator, recurrence):
    size, order = operators.terms_needed(recurrence), recurrence.degree()
    rows = [[0] * k + [c(k) for c in recurrence] + [0] * size for k in range(size - order)]
    basis = matrix(QQ, size - order, size, [row[:size] for row in rows]).right_kernel_matrix()
    weights = matrix(QQ, 1, basis.nrows(), generator.choices([0, 1, 1, 2], k=basis.nrows()))
    return PRecursive(recurrence, tuple((weights * basis).list()))


@pytest.mark.parametrize("seed", range(40))
def test_recurrences_and_sections_across_integer_roots(seed):
    generator = random.Random(seed)
    a, b, common = (with_integer_roots(generator, generator.randint(0, 2)) for _ in range(3))
    known = a * common
    terms = any_solution(generator, generator.choice([known, common])).terms(70)
    solution = PRecursive(known, tuple(terms[: operators.terms_needed(known)]))
    for claim in (b * common, S(operators.primitive((b * common).list()))):
        holds = not any(operators.apply_operator(claim, terms))
        assert operators.decide_recurrence(solution, claim).holds == holds
    for residue, section in enumerate(operators.sections(solution, 2)):
        assert section.terms(35) == terms[residue::2]


@pytest.mark.parametrize("seed", range(40))
def test_hypergeometric_terms_across_zeros_and_poles(seed):
    generator = random.Random(seed)
    solution = any_solution(generator, with_integer_roots(generator, 1))
    terms = solution.terms(70)
    term = hypergeometric_term(solution.recurrence, terms)
    assert bool(term) == bool(terms[-1])
    if term:
        assert agrees(solution, term)
        assert [term(k) for k in range(term.start, 70)] == terms[term.start :]
        assert not agrees(solution, replace(term, factor=2 * term.factor))
        if term.start > operators.roots_bound(term.factor.denominator()):
            assert not agrees(solution, replace(term, start=term.start - 1))


@given(tables.filter(lambda rows: len(rows) > 1), st.integers(1, 3), st.integers(0, 2**30))
def test_unrolling_and_sections(rows, period, seed):
    recurrence, generator = operator(S, rows), random.Random(seed)
    recurrence = S([c * (k < recurrence.degree()) for k, c in enumerate(recurrence.list())])
    recurrence += (2 * n + 3) * Sn ** (len(rows) - 1)
    initial = [QQ(generator.randint(-9, 9)) / 2 for _ in range(recurrence.degree())]
    terms = operators.unroll(recurrence, initial, 40)
    assert terms[: len(initial)] == initial
    assert not any(operators.apply_operator(recurrence, terms))
    assert far_term(recurrence, initial, 39) == terms[39]
    assert operators.unroll_modulo(recurrence, initial, 40, 101**2) == [a % 101**2 for a in terms]
    for residue, section in enumerate(operators.sections(PRecursive(recurrence, initial), period)):
        assert section.terms(len(terms[residue::period])) == terms[residue::period]


@pytest.mark.parametrize(
    ("recurrence", "initial"),
    [
        ((n + 4) * Sn**2 - (2 * n + 5) * Sn - 3 * n - 3, [1, 1]),
        ((n - 2) * (3 * n + 1) * Sn**2 - (n + 1) * (2 * n + 1), [0, 0, 0, "1/2", 3]),
        (Sn**3 - Sn, [5, 1, 2]),
    ],
)
def test_binary_splitting(recurrence, initial):
    initial = list(map(QQ, initial))
    terms = operators.unroll(recurrence, initial, 6600)
    for index in (6500, 6531, 6599):
        assert far_term(recurrence, initial, index) == terms[index]
