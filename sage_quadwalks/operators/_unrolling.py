"""The terms of a sequence from its recurrence, one after another."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from operator import mul

from sage.arith.functions import lcm
from sage.rings.integer_ring import ZZ

from ..support.sage_types import Integer, Polynomial, Rational, RecurrenceOperator
from ._arithmetic import scaled

#: Held here, since Sage forgets a ring that nobody holds, and builds it slowly.
_INTEGRAL = ZZ["n"]


def integral(recurrence: RecurrenceOperator) -> list[Polynomial]:
    """Return the coefficients as polynomials over the integers."""
    return [_INTEGRAL(c.list()) for c in scaled(recurrence.list())]


def over_common_denominator(terms: Sequence[Rational]) -> tuple[list[Integer], Integer]:
    denominator = ZZ(lcm([term.denominator() for term in terms]))
    return [ZZ(term * denominator) for term in terms], denominator


def sequence(recurrence: RecurrenceOperator, initial: Sequence[Rational]) -> Iterator[Rational]:
    """Yield the terms without end. There are at least ``terms_needed`` ``initial`` ones."""
    yield from initial
    *lower, leading = integral(recurrence)
    start = len(initial) - len(lower)
    window, denominator = over_common_denominator(initial[start:])
    used = [(j, -c) for j, c in enumerate(lower) if c]
    for n in map(ZZ, itertools.count(start)):
        total, divisor = sum((c(n) * window[j] for j, c in used if window[j]), ZZ(0)), leading(n)
        term, rest = total.quo_rem(divisor)
        if rest:
            missing = abs(divisor) // divisor.gcd(rest)
            window, denominator = [w * missing for w in window], denominator * missing
            term = total * missing // divisor
        window = [*window, term][1:]
        yield term if denominator == 1 else term / denominator


def unroll(
    recurrence: RecurrenceOperator, initial: Sequence[Rational], count: int
) -> list[Rational]:
    """Return the first ``count`` terms."""
    return list(itertools.islice(sequence(recurrence, initial), count))


def unroll_modulo(
    recurrence: RecurrenceOperator, initial: Sequence[Rational], count: int, modulus: int
) -> list[int]:
    """Return the first ``count`` terms modulo any integer.

    ``ZeroDivisionError`` means that a term has no residue or that the recurrence has to divide
    by a number that has no inverse.
    """
    *lower, leading = integral(recurrence)
    divisor = ZZ(modulus)
    terms = [term % divisor for term in initial]
    used, places = [-c for c in lower if c], list(map(bool, lower))
    for n in map(ZZ, range(len(initial) - len(lower), count - len(lower))):
        total = sum(map(mul, [c(n) for c in used], itertools.compress(terms[n:], places)))
        terms.append(total * leading(n).inverse_mod(divisor) % divisor)
    return [int(term) for term in terms[:count]]
