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

from sage.arith.functions import lcm
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ

from ...certificates.data import write_polynomial
from ...checkers.differential.annihilators import SIZE
from ...checkers.differential.telescoper_reduction import DEGREE, Connection, System, Vector, in_x
from ...operators import primitive, scaled
from ...support.errors import UndecidedError
from ...support.rings import polynomials
from ...support.sage_types import Json, MPolynomial, Polynomial, RationalFunction
from ._modular_relation import Dependence

#: The largest order at which elimination over ``QQ[t]`` is quicker than work modulo primes.
_SMALL = 8


def _over_field(polynomial: MPolynomial) -> Polynomial:
    """Return a polynomial in ``x, t`` as one in ``x`` over ``QQ(t)``."""
    return QQ["t"].fraction_field()["x"](in_x(polynomial))


def _flat(coefficients: list[Polynomial]) -> MPolynomial:
    terms = {(i, k): c for i, p in enumerate(coefficients) for k, c in p.dict().items()}
    return polynomials("x", "t")(terms)


def _factors(polynomial: MPolynomial) -> list[tuple[MPolynomial, int]]:
    """Return the irreducible factors that involve ``x``, in an order that they alone fix."""
    found = [(p / p.content() * p.lc().sign(), e) for p, e in polynomial.factor() if p.degrees()[0]]
    return sorted(found, key=lambda pair: (-pair[0].degrees()[1], write_polynomial(pair[0])))


class _Reducer:
    """Reduces the forms with the given ``poles``; polynomials are in ``x`` over ``QQ(t)``."""

    def __init__(self, poles: MPolynomial, delta: MPolynomial) -> None:
        self.whole = _over_field(poles * delta)
        self.half = _over_field(poles * delta.derivative(delta.parent().gen(0)) / 2)
        self.size = self.whole.degree() - (delta != 1)
        self._step = functools.lru_cache(maxsize=16)(self._new_step)

    def _new_step(
        self, factors: tuple[tuple[MPolynomial, int], ...]
    ) -> tuple[Polynomial, Polynomial, Polynomial]:
        """Return the first factor of ``E``, then ``B`` and its inverse modulo that factor."""
        primes = [(_over_field(p), e) for p, e in factors]
        slope = self.half - sum(e * p.derivative() * (self.whole // p) for p, e in primes)
        prime = primes[0][0]
        return prime, slope, (slope % prime).inverse_mod(prime)

    def reduce(
        self, top: Polynomial, factors: list[tuple[MPolynomial, int]]
    ) -> tuple[Vector, dict[str, Json]]:
        """Reduce ``top / (E D sqrt(Delta))``, where ``E`` is the product of the ``factors``."""
        ring = top.parent()
        exact, removed, left = ring.zero(), ring.one(), tuple(factors)
        while left:
            prime, slope, inverse = self._step(left)
            H = (top % prime) * inverse % prime
            top = (top - H.derivative() * self.whole - H * slope) // prime
            exact += H * removed
            removed *= prime
            (p, e), *others = left
            left = ((p, e - 1), *others) if e > 1 else tuple(others)
        polynomial = ring.zero()
        while top.degree() >= self.size:
            H = ring.gen() ** (top.degree() - self.whole.degree() + 1)
            image = H.derivative() * self.whole + H * self.half
            c = top.leading_coefficient() / image.leading_coefficient()
            top, polynomial = top - c * image, polynomial + c * H
        exact += polynomial * removed
        parts = top.padded_list(self.size), exact.list()
        scale = lcm([QQ["t"].one(), *(c.denominator() for part in parts for c in part)])
        n, G = ([c.numerator() * (scale // c.denominator()) for c in part] for part in parts)
        E = prod((p**e for p, e in factors if exact), polynomials("x", "t").one())
        *cleared, scale = scaled([*n, *G, scale])
        n, G = cleared[: self.size], cleared[self.size :]
        if max(len(G) - 1, *E.degrees(), *(c.degree() for c in (scale, *cleared))) > DEGREE:
            raise UndecidedError(
                f"reducing the residue needs degrees above the limit of {DEGREE}: "
                "try a start and an end nearer the origin"
            )
        data = {"scale": scale, "remainder": _flat(n), "primitive": _flat(G), "denominator": E}
        return (n, scale), {key: write_polynomial(value) for key, value in data.items()}


@functools.lru_cache(maxsize=64)
def _forms(
    poles: MPolynomial, delta: MPolynomial
) -> tuple[_Reducer, list[tuple[Vector, dict[str, Json]]]]:
    """Return the reducer and the reduced ``t``-derivatives of the forms ``e_i``."""
    reducer = _Reducer(poles, delta)
    x, t = poles.parent().gens()
    moving = [(p, 1) for p, _ in _factors(poles * delta) if p.degree(t)]
    slope = -poles.derivative(t) * delta - poles * delta.derivative(t) / 2
    top = _over_field(slope) // (reducer.whole // _over_field(prod((p for p, _ in moving), x**0)))
    return reducer, [reducer.reduce(top.shift(i), moving) for i in range(reducer.size)]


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
    unit = _over_field(form.denominator() // prod((p**e for p, e in factors), ring.one()))[0]
    start, data = reducer.reduce(_over_field(form.numerator()) / unit, [f for f in excess if f[1]])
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
    dependence = Dependence(vectors)
    if not dependence.found:
        raise UndecidedError(f"the operator has an order above {limit}: try coefficients()")
    if len(dependence.vectors) <= small + 1:
        return Span().fill(itertools.chain(dependence.vectors, vectors))
    return dependence.relation(DEGREE if parameter else SIZE // len(dependence.vectors))
