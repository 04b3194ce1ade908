"""Hermite reduction of ``f(x,t) / sqrt(Delta)`` modulo derivatives in ``x``, with its proof.

Let ``D`` be the product of the poles of ``f`` that do not divide ``Delta``, and ``W = D Delta``.
For a polynomial ``E`` made of factors of ``W``, the ``x``-derivative of ``H sqrt(Delta) / E`` is
``(H' W + H B) / (E D sqrt(Delta))``, where ``B = D Delta'/2 - W E'/E`` is a polynomial prime to
``E``. A choice of ``H`` therefore removes any one factor from ``E``, and for ``E = 1`` lowers
the degree.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ

from ...certificates.data import write_polynomial
from ...checkers.differential.annihilators import SIZE
from ...checkers.differential.telescoper_reduction import DEGREE, Connection, System, Vector, in_x
from ...kernel.fractions import content
from ...operators import primitive
from ...support.errors import UndecidedError
from ...support.rings import polynomials
from ...support.sage_types import Json, MPolynomial, Polynomial, RationalFunction, Ring
from ._modular_relation import Dependence

#: The largest order at which elimination over ``QQ[t]`` is quicker than work modulo primes.
_SMALL = 8
#: The degree of the vectors up to which that elimination is tried before their rank is known.
_LOW = 64

#: Irreducible polynomials in ``x, t`` and their exponents.
Factors = list[tuple[MPolynomial, int]]


def _nested(polynomial: MPolynomial) -> Polynomial:
    """Return a polynomial in ``x, t`` as one in ``x`` over ``QQ[t]``."""
    return _nested_ring()(in_x(polynomial))


@functools.cache
def _nested_ring() -> Ring:
    return QQ["t"]["x"]


def _written(polynomial: Polynomial) -> list[list[int | str]]:
    """Return the data of a polynomial in ``x`` over ``QQ[t]``, as one in ``x, t``."""
    rows = enumerate(polynomial.list())
    return [[i, k, str(c)] for i, p in rows for k, c in enumerate(p.list()) if c]


def _divided(top: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
    """Return ``c`` in ``QQ[t]``, and the quotient and remainder of ``c top``, without fractions."""
    *lower, leading = divisor.list()
    rest, size, scale = top.list(), len(lower), leading.parent().one()
    for k in reversed(range(size, len(rest))):  # the quotient takes the places from k on
        if rest[k] % leading:
            missing = leading // leading.gcd(rest[k])
            rest, scale = [c * missing for c in rest], scale * missing
        rest[k] //= leading
        for i, c in enumerate(lower, k - size):
            rest[i] -= c * rest[k]
    return scale, top.parent()(rest[size:]), top.parent()(rest[:size])


def _cancelled(*parts: Polynomial) -> list[Polynomial]:
    """Return polynomials in ``x``, the last not zero, without their common factor in ``QQ[t]``."""
    ring, rows = parts[0].parent(), [p.list() for p in parts]
    stream = iter(primitive([c for row in rows for c in row]))
    return [ring([next(stream) for _ in row]) for row in rows]


def _inverse(value: Polynomial, prime: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return ``c`` in ``QQ[t]``, and ``c / value`` modulo ``prime``, by Euclid's algorithm."""
    a, u, b, v = value, prime.parent().one(), prime, prime.parent().zero()
    while b.degree() > 0:  # modulo the prime, a = u value and b = v value
        c, quotient, rest = _divided(a, b)
        a, u, (b, v) = b, v, _cancelled(rest, u * c - quotient * v)
    return b[0], v


def _factors(polynomial: MPolynomial) -> Factors:
    """Return the irreducible factors that involve ``x``, in an order that they alone fix."""
    found = [
        (p * (p.lc().sign() / content(p)), e) for p, e in polynomial.factor() if p.degrees()[0]
    ]
    return sorted(found, key=lambda pair: (-pair[0].degrees()[1], write_polynomial(pair[0])))


class _Reduction(NamedTuple):
    """The form ``(top / (D sqrt(Delta)) + d/dx (exact sqrt(Delta) / E)) / scale``."""

    top: Polynomial
    exact: Polynomial
    scale: Polynomial

    def certified(self, size: int, E: MPolynomial) -> tuple[Vector, dict[str, Json]]:
        """Return the coordinates, and the data that prove them."""
        top, exact, (scale,) = self
        E = E if exact else E.parent().one()
        if max(exact.degree(), *E.degrees(), *(c.degree() for p in self for c in p)) > DEGREE:
            raise UndecidedError(
                f"reducing the residue needs degrees above the limit of {DEGREE}: "
                "try a start and an end nearer the origin"
            )
        return (top.padded_list(size), scale), {
            "scale": write_polynomial(scale),
            "remainder": _written(top),
            "primitive": _written(exact),
            "denominator": write_polynomial(E),
        }


class _Reducer:
    """Reduces the forms with the given ``poles``; polynomials are in ``x`` over ``QQ[t]``."""

    def __init__(self, poles: MPolynomial, delta: MPolynomial) -> None:
        self.whole = _nested(poles * delta)
        self.half = _nested(poles * delta.derivative(delta.parent().gen(0)) / 2)
        self.size = self.whole.degree() - (delta != 1)

    def _lowered(self, form: _Reduction, E: Polynomial) -> _Reduction:
        """Return the same form, with a ``top`` of degree below ``size``."""
        top, exact, scale = form
        while top.degree() >= self.size:
            H = top.parent().gen() ** (top.degree() - self.whole.degree() + 1)
            image = H.derivative() * self.whole + H * self.half
            a, b = top.leading_coefficient(), image.leading_coefficient()
            common = a.gcd(b)
            a, b = a // common, b // common
            top, exact, scale = top * b - image * a, exact * b + H * E * a, scale * b
        return _Reduction(*_cancelled(top, exact, scale))

    def reduce(self, top: Polynomial, scale: Polynomial, factors: Factors) -> _Reduction:
        """Reduce ``top / (scale E D sqrt(Delta))``, where ``E`` is the product of the factors."""
        ring = top.parent()
        exact, removed, scale = ring.zero(), ring.one(), ring(scale)
        primes = [(_nested(p), e) for p, e in factors]
        shares = [p.derivative() * _divided(self.whole, p)[1] for p, _ in primes]
        slope = self.half - ring.sum(s * e for s, (_, e) in zip(shares, primes, strict=True))
        for (prime, power), share in zip(primes, shares, strict=True):
            # Modulo the prime, B is a number times its share of the derivative of W.
            below, inverse = _inverse(share, prime)
            branch = QQ(not _divided(self.half, prime)[2].is_zero()) / 2
            for e in range(power, 0, -1):
                c, _, rest = _divided(top, prime)
                d, _, H = _divided(rest * inverse, prime)
                H, c = _cancelled(H, ring(below * c * d * (branch - e)))
                top = _divided(top * c - H.derivative() * self.whole - H * slope, prime)[1]
                exact, scale = exact * c + H * removed, scale * c
                removed, slope = removed * prime, slope + share
        return self._lowered(_Reduction(top, exact, scale), removed)

    def multiples(
        self, top: Polynomial, scale: Polynomial, factors: Factors
    ) -> Iterator[_Reduction]:
        """Yield the reductions of ``x^i top / (E D sqrt(Delta))``, for a squarefree ``E``.

        Each comes from the last: ``x F'`` is ``(x F)' - F``, and ``F`` is over ``D sqrt(Delta)``.
        """
        E = prod((_nested(p) for p, _ in factors), top.parent().one())
        cofactor = _divided(self.whole, E)[1]
        form = self.reduce(top, scale, factors)
        while True:
            yield form
            top = form.top.shift(1) - form.exact * cofactor
            form = self._lowered(_Reduction(top, form.exact.shift(1), form.scale), E)


@functools.lru_cache(maxsize=64)
def _forms(
    poles: MPolynomial, delta: MPolynomial
) -> tuple[_Reducer, list[tuple[Vector, dict[str, Json]]]]:
    """Return the reducer and the reduced ``t``-derivatives of the forms ``e_i``."""
    reducer = _Reducer(poles, delta)
    t = poles.parent().gen(1)
    moving = [(p, 1) for q in (poles, delta) if q.degree(t) for p, _ in _factors(q) if p.degree(t)]
    E = prod((p for p, _ in moving), t**0)
    slope = -poles.derivative(t) * delta - poles * delta.derivative(t) / 2
    scale, top, _ = _divided(_nested(slope), _nested(poles * delta // E))
    forms = itertools.islice(reducer.multiples(top, scale, moving), reducer.size)
    return reducer, [form.certified(reducer.size, E) for form in forms]


def connection(
    form: RationalFunction, delta: MPolynomial | int
) -> tuple[Connection, dict[str, Json]]:
    """Return the connection for ``form / sqrt(delta)``, and the data that prove it.

    ``delta`` has no repeated factor in ``x``: a finite group makes the kernel curve smooth.
    """
    ring = polynomials("x", "t")
    delta = ring(delta)
    factors = _factors(form.denominator())
    poles = prod((p for p, _ in factors if not p.divides(delta)), ring.one())
    excess = [(p, e - (not p.divides(delta))) for p, e in factors]
    reducer, rows = _forms(poles, delta)
    unit = in_x(form.denominator() // prod((p**e for p, e in factors), ring.one()))[0]
    reduction = reducer.reduce(_nested(form.numerator()), unit, [f for f in excess if f[1]])
    start, data = reduction.certified(reducer.size, prod((p**e for p, e in excess), ring.one()))
    return Connection(start, [row for row, _ in rows], poles), {
        "poles": write_polynomial(poles),
        "start": data,
        "derivatives": [row for _, row in rows],
    }


class Span:
    """The span over ``QQ(t)`` of the vectors added so far, in echelon form over ``QQ[t]``."""

    def __init__(self) -> None:
        self._rows: list[tuple[int, list[Polynomial]]] = []
        self._scales: list[Polynomial] = []

    def add(self, vector: Vector) -> list[Polynomial] | None:
        """Add an independent vector; of any other, return the coefficients of the relation.

        The relation is among the earlier vectors and, last, this one.
        """
        entries, below = vector
        size, zero = len(entries), below.parent().zero()
        row = [*entries, *[zero] * len(self._rows), zero + 1]
        for pivot, earlier in self._rows:
            if row[pivot]:
                a, b = primitive([earlier[pivot], row[pivot]])
                tail = [a * u for u in row[len(earlier) :]]
                row = [a * u - b * v for u, v in zip(row, earlier, strict=False)] + tail
                row = primitive(row)
        if any(row[:size]):
            pivot = min((i for i in range(size) if row[i]), key=lambda i: row[i].degree())
            self._rows.append((pivot, row))
            self._scales.append(below)
            return None
        scales = primitive([*self._scales, below])
        return primitive([c * q for c, q in zip(row[size:], scales, strict=True)])

    def fill(self, vectors: Iterable[Vector]) -> list[Polynomial]:
        """Add ``vectors``, which never end, until one depends on the others: return how."""
        return next(filter(None, map(self.add, vectors)))


def _side_by_side(systems: Sequence[System]) -> Iterator[Vector]:
    for vectors in zip(*(system.derivatives() for system in systems), strict=True):
        below = lcm([q for _, q in vectors])
        yield [c * (below // q) for entries, q in vectors for c in entries], below


def least_operator(systems: Sequence[System], limit: int) -> list[Polynomial]:
    """Return the coefficients of the least operator that annihilates all the systems."""
    if not systems:
        return [QQ["t"].one()]
    vectors = itertools.islice(_side_by_side(systems), limit + 1)
    parameter = systems[0].start[1].parent().ngens() > 1
    small = 0 if parameter else _SMALL
    if sum(len(system.rows) for system in systems) <= min(limit, small):
        return Span().fill(vectors)
    span, drawn = Span(), []
    for entries, below in itertools.islice(vectors, small):
        drawn.append((entries, below))
        if max(c.degree() for c in (*entries, below)) > _LOW:
            break
        if relation := span.add((entries, below)):
            return relation
    dependence = Dependence(itertools.chain(drawn, vectors))
    if not dependence.found:
        raise UndecidedError(f"the operator has an order above {limit}: try coefficients()")
    if len(dependence.vectors) <= small + 1:
        return Span().fill(itertools.chain(dependence.vectors, vectors))
    return dependence.relation(DEGREE if parameter else SIZE // len(dependence.vectors))
