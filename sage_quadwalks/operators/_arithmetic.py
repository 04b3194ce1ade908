"""Differential and recurrence operators, and their arithmetic.

Operators are Sage's Ore polynomials. The arithmetic works on their lists of coefficients and
never forms a fraction, which is far quicker than Sage's generic code.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import cast

from sage.arith.misc import gcd
from sage.misc.misc_c import prod
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

from ..support.sage_types import (
    DifferentialOperator,
    Number,
    Operator,
    Polynomial,
    Rational,
    RecurrenceOperator,
    Ring,
    SameOperator,
)


@functools.lru_cache(maxsize=512)
def differential_ring(field: Ring = QQ) -> Ring:
    """Return the ring of the operators in ``Dt`` over ``field[t]``."""
    base = field["t"]
    return OrePolynomialRing(base, base.derivation(), "Dt")


@functools.lru_cache(maxsize=512)
def recurrence_ring(field: Ring = QQ) -> Ring:
    """Return the ring of the operators in ``Sn``, the shift ``n -> n + 1``, over ``field[n]``."""
    base = field["n"]
    return OrePolynomialRing(base, base.hom([base.gen() + 1]), "Sn")


def is_recurrence(operator: Operator) -> bool:
    """Return whether an operator of one of the two rings is a recurrence."""
    return operator.parent().variable_name() == "Sn"


def coefficient_degree(operator: Operator) -> int:
    """Return the greatest degree of a coefficient. The order is Sage's ``operator.degree()``."""
    return max((int(c.degree()) for c in operator.list()), default=-1)


def scaled(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """Return polynomials, the last not zero, times the constant that gives their normal form.

    Over the rationals that form has coprime integer coefficients and ends with a positive one.
    Over a finite field it ends with 1.
    """
    if polynomials[-1].parent().ngens() > 1:  # coefficients with a parameter
        content = gcd([abs(p.content()) for p in polynomials])
        return [p * (polynomials[-1].lc().sign() / content) for p in polynomials]
    leading = polynomials[-1].leading_coefficient()
    if leading.parent() is not QQ:
        return [p * ~leading for p in polynomials]
    factor = ~leading
    for p in polynomials:  # the least multiple of that which leaves no denominator
        factor *= (p * factor).denominator()
    return [p * factor for p in polynomials]


def common_factor(polynomials: Sequence[Polynomial]) -> Polynomial:
    """Return the greatest common divisor of polynomials not all zero: monic, in one variable."""
    divisor = polynomials[0].parent().zero()
    for p in sorted(filter(None, polynomials), key=lambda p: p.degree()):
        divisor = divisor.gcd(p)
        if not divisor.degree():
            break
    return divisor.monic() if divisor.parent().ngens() == 1 else divisor


def primitive(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """Return polynomials without their final zeros and their common factor, scaled."""
    result = list(polynomials)
    while result and not result[-1]:
        result.pop()
    if not result:
        return result
    divisor = common_factor(result)
    return scaled([p // divisor for p in result] if divisor.degree() else result)


def normalised(operator: SameOperator) -> SameOperator:
    """Return the normal form of an operator, which has the same solutions.

    A recurrence keeps the common factor of its coefficients: it may be false at the roots.
    """
    if not operator:
        return operator
    return operator.parent()((scaled if is_recurrence(operator) else primitive)(operator.list()))


def _times_generator(coefficients: list[Polynomial], name: str) -> list[Polynomial]:
    """Return ``Sn``, ``Dt`` or a commuting ``T`` times an operator."""
    zero = coefficients[0].parent().zero()
    if name == "T":
        return [zero, *coefficients]
    if name == "Sn":
        successor = zero.parent().gen() + 1
        return [zero, *(c(successor) for c in coefficients)]
    derivatives = [*(c.derivative() for c in coefficients), zero]
    return [a + b for a, b in zip(derivatives, [zero, *coefficients], strict=True)]


def _multiples(coefficients: list[Polynomial], count: int, name: str) -> list[list[Polynomial]]:
    """Return an operator times the first ``count`` powers of the generator, on the left."""
    result = [coefficients]
    while len(result) < count:
        result.append(_times_generator(result[-1], name))
    return result[:count]


def _remainder(rest: list[Polynomial], divisor: list[Polynomial], name: str) -> list[Polynomial]:
    """Return the remainder of a right division over the rational functions, up to a factor."""
    multiples = _multiples(divisor, len(rest) - len(divisor) + 1, name)
    while len(rest) >= len(divisor):
        multiple = multiples[len(rest) - len(divisor)]
        common = rest[-1].gcd(multiple[-1])
        a, b = multiple[-1] // common, rest[-1] // common
        rest = primitive([a * r - b * m for r, m in zip(rest[:-1], multiple, strict=False)])
    return rest


def right_gcd(first: SameOperator, second: SameOperator) -> SameOperator:
    """Return the greatest common right divisor over the rational functions, made primitive."""
    a, b = primitive(first.list()), primitive(second.list())
    while b:
        a, b = b, _remainder(a, b, first.parent().variable_name())
    return first.parent()(a)


def apply_operator(operator: Operator, terms: Sequence[Number | int]) -> list[Number]:
    """Return the first ``len(terms) - order`` terms of the image of a series or a sequence."""
    base = operator.base_ring()
    length = max(len(terms) - max(operator.degree(), 0), 0)
    if is_recurrence(operator):
        result = [base.base_ring().zero()] * length
        for j, c in enumerate(operator.list()):
            if c:
                result = [total + c(n) * terms[n + j] for n, total in enumerate(result)]
        return result
    series, image = base(list(terms)), base.zero()
    for c in operator.list():
        image += (c * series).truncate(length)
        series = series.derivative()
    return image.padded_list(length)


def theta_form(operator: DifferentialOperator) -> dict[int, Polynomial]:
    """Return the polynomials ``q_k`` in ``n`` for which ``L t^n = sum q_k(n) t^(n + k)``."""
    ring = operator.base_ring().base_ring()["n"]
    form: dict[int, Polynomial] = {}
    falling = ring.one()
    for j, c in enumerate(operator.list()):
        for i, value in c.dict().items():
            form[i - j] = form.get(i - j, 0) + value * falling
        falling *= ring.gen() - j
    return form


def from_theta_form(form: Mapping[int, Polynomial], field: Ring = QQ) -> DifferentialOperator:
    """Undo :func:`theta_form`, up to a power of ``t``."""
    ring = differential_ring(field)
    coefficients = [ring.base_ring().zero()] * (max(q.degree() for q in form.values()) + 1)
    for k, rest in form.items():
        for j in range(len(coefficients)):  # Newton's form: t^j Dt^j is a falling factorial
            rest, constant = rest.quo_rem(rest.parent().gen() - j)
            coefficients[j] += ring.base_ring()(constant[0]).shift(k - min(form) + j)
    return ring(coefficients)


def to_differential(
    recurrence: RecurrenceOperator, initial: Sequence[Rational]
) -> DifferentialOperator:
    """Return an operator that annihilates the series of a solution for all ``n >= 0``.

    The recurrence leaves a polynomial of the first terms, whose monomials are annihilated in turn.
    """
    order, n = recurrence.degree(), recurrence.base_ring().gen()
    form = {order - j: c(n - j) for j, c in enumerate(recurrence.list())}
    left = [m for m in range(order) if sum(form[m - i](i) * initial[i] for i in range(m + 1))]
    factor = prod((n - m for m in left), n**0)
    return normalised(from_theta_form({k: factor(n + k) * q for k, q in form.items()}))


def to_recurrence(operator: DifferentialOperator) -> RecurrenceOperator:
    """Return a recurrence, true for all ``n >= 0``, of the power series solutions."""
    form = theta_form(operator)
    ring = recurrence_ring(operator.base_ring().base_ring())
    n, top = ring.base_ring().gen(), max(form)
    order = top - min(form)
    return normalised(ring([form.get(top - j, 0 * n)(n + j) for j in range(order + 1)]))


def rational_roots(polynomial: Polynomial) -> list[Rational]:
    """Return the rational roots of a rational polynomial, in order and with their repetitions."""
    if not polynomial:
        raise ArithmeticError("every number is a root of zero")
    # Sage's roots() spends several times longer on wrapping PARI's factors than PARI on them.
    factors = zip(*polynomial.__pari__().factor(), strict=True)
    linear = [(p, int(e)) for p, e in factors if p.poldegree() == 1]
    return sorted(QQ(-p[0] / p[1]) for p, e in linear for _ in range(e))


@functools.lru_cache(maxsize=64)
def roots_bound(polynomial: Polynomial) -> int:
    """Return the least ``k >= 0`` such that a rational polynomial has no integer root ``>= k``."""
    return max([0, *(int(root) + 1 for root in rational_roots(polynomial) if root.is_integer())])


def terms_needed(operator: Operator) -> int:
    """Return a number of initial terms that determine a power series or sequence solution."""
    if is_recurrence(operator):
        return int(operator.degree()) + roots_bound(operator.leading_coefficient())
    form = theta_form(cast(DifferentialOperator, operator))
    return roots_bound(form[min(form)])
