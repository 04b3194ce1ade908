"""Decide which other operators annihilate a solution of a known one, and bound the smaller ones."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..support.errors import TooLargeError
from ..support.sage_types import (
    DifferentialOperator,
    Polynomial,
    Rational,
    RecurrenceOperator,
    SameOperator,
)
from ._arithmetic import (
    apply_operator,
    coefficient_degree,
    is_recurrence,
    normalised,
    rational_roots,
    right_gcd,
    roots_bound,
    terms_needed,
    theta_form,
    to_recurrence,
)
from ._modular import polynomials_modulo
from ._unrolling import unroll, unroll_modulo

#: Terms that a decision may take from a recurrence.
MOST_TERMS = 8000
#: The primes modulo which lower orders are excluded are below this bound.
_RANK_PRIMES = 2**23


@dataclass(frozen=True)
class PRecursive:
    """A sequence, given by a recurrence for all ``n >= 0`` and terms that determine it."""

    recurrence: RecurrenceOperator
    initial: tuple[Rational, ...]

    def __post_init__(self) -> None:
        if not is_recurrence(self.recurrence):
            raise TypeError("a differential operator is no recurrence")
        if len(self.initial) < terms_needed(self.recurrence):
            raise ValueError("the initial terms do not determine the sequence")

    def terms(self, count: int) -> list[Rational]:
        """Return the first ``count`` terms."""
        if count > MOST_TERMS:
            raise TooLargeError(
                f"the proof would need {count} terms, past the {MOST_TERMS} allowed"
            )
        return unroll(self.recurrence, self.initial, count)


@dataclass(frozen=True)
class Solution:
    """A power series, given by a differential operator and terms that determine it."""

    operator: DifferentialOperator
    initial: tuple[Rational, ...]

    def __post_init__(self) -> None:
        if is_recurrence(self.operator):
            raise TypeError("a recurrence is no differential operator")

    @functools.cached_property
    def sequence(self) -> PRecursive:
        """The coefficients."""
        return PRecursive(to_recurrence(self.operator), self.initial)

    def terms(self, count: int) -> list[Rational]:
        """Return the first ``count`` coefficients."""
        return self.sequence.terms(count)


@dataclass(frozen=True)
class Decision(Generic[SameOperator]):
    """Whether an operator annihilates a solution, from the first ``terms`` terms.

    If it does, ``divisor`` is its greatest common right divisor with the known operator.
    """

    holds: bool
    divisor: SameOperator
    terms: int


def _fails_early(solution: PRecursive, operator: SameOperator) -> Decision[SameOperator] | None:
    """Refute an operator on the first terms, if they do: dividing by a false one is slow."""
    count = int(operator.degree()) + coefficient_degree(operator) + len(solution.initial) + 20
    count = min(count, MOST_TERMS // 4)
    failed = any(apply_operator(normalised(operator), solution.terms(count)))
    return Decision(False, operator.parent().one(), count) if failed else None


def decide_differential(
    solution: Solution, operator: DifferentialOperator
) -> Decision[DifferentialOperator]:
    """Decide whether ``M f = 0``, where ``L f = 0`` is known.

    That is so exactly if ``G f = 0`` for ``G = gcrd(L, M)``. With ``L = Q G``, the series
    ``G f`` is annihilated by ``Q``. Indicial polynomials multiply, so if it is not zero its
    valuation is at most the greatest integer root of that of ``L``.
    """
    if refutation := _fails_early(solution.sequence, operator):
        return refutation
    divisor = right_gcd(solution.operator, operator)
    count = terms_needed(solution.operator) + int(divisor.degree())
    return Decision(not any(apply_operator(divisor, solution.terms(count))), divisor, count)


def decide_recurrence(
    solution: PRecursive, operator: RecurrenceOperator
) -> Decision[RecurrenceOperator]:
    """Decide whether ``M a = 0`` for all ``n >= 0``, where ``L a = 0`` is known.

    Let ``G = gcrd(L, M)``, ``L = Q G`` and ``M = X G``. Past the roots of the outer coefficients
    of ``L`` and the leading one of ``G``, neither ``Q`` nor ``X`` has a pole and ``Q`` can be
    run both ways. There ``M a = 0`` exactly if ``G a`` starts with as many zeros as the order
    of ``Q``. The earlier ``n`` are tried one by one.
    """
    if refutation := _fails_early(solution, operator):
        return refutation
    known = solution.recurrence
    divisor = right_gcd(known, operator)
    lowest = next(j for j, c in enumerate(known.list()) if c)
    outer = (known[lowest], known.leading_coefficient(), divisor.leading_coefficient())
    start = max(map(roots_bound, outer)) + lowest
    terms = solution.terms(start + int(max(known.degree(), operator.degree())))
    holds = not any(apply_operator(divisor, terms)[start:] + apply_operator(operator, terms))
    return Decision(holds, divisor, len(terms))


def _rational_roots(polynomial: Polynomial, count: int) -> list[Rational] | None:
    roots = rational_roots(polynomial)
    return roots if len(roots) == count else None


def exponents_at(
    operator: DifferentialOperator, factor: Polynomial, multiplicity: int
) -> list[Rational] | None:
    """Return the exponents at the roots of an irreducible factor of the leading coefficient.

    The result is ``None`` unless the singularity is regular and they are all rational.
    """
    order, s = operator.degree(), QQ["s"].gen()
    leading = []
    for j, c in enumerate(operator.list()):
        power = multiplicity - order + j
        quotient, rest = c.quo_rem(factor ** max(power, 0))
        if rest:
            return None
        leading.append(quotient * factor.derivative() ** power % factor if power >= 0 else 0 * c)
    indicial, falling = 0 * s, s**0
    for j, c in enumerate(leading):
        ratio = c.leading_coefficient() / leading[-1].leading_coefficient()
        if c != ratio * leading[-1]:
            return None
        indicial, falling = indicial + ratio * falling, falling * (s - j)
    return _rational_roots(indicial, order)


@functools.lru_cache(maxsize=16)
def factor_degree_bound(operator: DifferentialOperator) -> int | None:
    """Return a bound on the degree of the proper right factors of a differential operator.

    The result is ``None`` unless the operator is Fuchsian with rational exponents. A factor of
    order ``m`` takes ``m`` of the exponents at each singular point, and has poles of order at
    most ``m`` there. Its other poles are zeros of its Wronskian, whose number is fixed by
    Fuchs' relation: the sums of the exponents, less ``m(m-1)/2`` each, add up to ``-m(m-1)``.
    """
    order, form = operator.degree(), theta_form(operator)
    at_infinity = form[max(form)]
    points: list[tuple[int, list[Rational] | None]]
    points = [(1, _rational_roots(at_infinity(-at_infinity.parent().gen()), order))]
    for factor, multiplicity in operator.leading_coefficient().factor():
        points.append((factor.degree(), exponents_at(operator, factor, multiplicity)))
    known = [(count, exponents) for count, exponents in points if exponents is not None]
    if len(known) < len(points):
        return None
    bound = 0
    for m in range(1, order):
        apparent = QQ(-m * (m - 1))
        for count, exponents in known:
            apparent -= count * (sum(exponents[:m]) - m * (m - 1) // 2)
        if apparent >= 0:
            bound = max(bound, m * sum(count for count, _ in points[1:]) + apparent.floor())
    return int(bound)


def terms_to_exclude(solution: Solution, degree: int) -> int:
    """Return a number of terms well past the unknowns of an operator of lower order."""
    return int(solution.operator.degree()) * (degree + 2) * 5 // 4 + 60 + len(solution.initial)


def _fits_modulo(terms: Sequence[int], prime: int, order: int, degree: int) -> bool:
    """Return whether an operator within the bounds annihilates the terms, modulo a prime.

    This is Beckermann and Labahn's elimination. Before step ``k``, an operator within the bounds
    that sends the series to ``O(t^k)`` is a sum of ``a_i(t) P_i``, where no ``a_i`` has a degree
    above ``room[i]``. Only the images of the series under the ``P_i`` are kept.
    """
    ring, length = polynomials_modulo(prime), len(terms) - order
    t, derivative, images = ring.gen(), list(terms), []
    for _ in range(order + 1):
        images.append(ring(derivative[:length]))
        derivative = [n * c % prime for n, c in enumerate(derivative)][1:]
    room = dict.fromkeys(range(order + 1), degree)
    for k in range(length):
        errors = {i: c for i in room if (c := images[i][k])}
        if not errors:
            continue
        # The one with the most room mends the others, and then needs a factor t itself.
        pivot = max(errors, key=room.__getitem__)
        image = images[pivot] * ~errors.pop(pivot)
        for i, c in errors.items():
            images[i] -= image * c
        images[pivot] = (image * t).truncate(length)
        room[pivot] -= 1
        if room[pivot] < 0:
            del room[pivot]
        if not room:
            return False
    return True


@functools.lru_cache(maxsize=16)  # the search asks, and then the checker
def exclude_lower_order(solution: Solution) -> tuple[int, int, int] | None:
    """Prove that no differential operator of lower order annihilates the solution, if possible.

    The least one is a right factor, so its degree is bounded. The result is that bound, a
    number of terms, and a prime modulo which those terms fit no operator within the bound.
    That is the rank of one matrix, which can only fall modulo a prime.
    """
    degree = factor_degree_bound(solution.operator)
    if degree is None or (count := terms_to_exclude(solution, degree)) > MOST_TERMS:
        return None
    prime, tries = _RANK_PRIMES, 0
    while tries < 2:  # The rank may fall at one prime by chance, or because it divides a weight.
        prime = int(ZZ(prime).previous_prime())
        try:
            terms = unroll_modulo(solution.sequence.recurrence, solution.initial, count, prime)
        except ZeroDivisionError:
            continue
        if not _fits_modulo(terms, prime, int(solution.operator.degree()) - 1, degree):
            return degree, count, prime
        tries += 1
    return None
