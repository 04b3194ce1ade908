"""Recognise the algebraic function field that some series in ``t`` generate, modulo a prime.

The series are functions on a curve, expanded at a point ``P``. The generator chosen is the
function ``Z = t^e + ...`` whose only zero is ``P``, with ``e`` least; ``e`` is 1 on a rational
curve. Every function is then a combination of ``1, t, ..., t^(e-1)`` with coefficients rational
in ``Z``, and these are about as small as the field allows.

Nothing here is trusted: it only proposes the data of a certificate.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, count, pairwise
from random import Random

from ...support.sage_types import Polynomial, PowerSeries, RationalFunction

#: Terms that must confirm a relation, beyond those that determine it.
MARGIN = 12
#: The size of the linear system that is kept from one blow-up to the next.
_SYSTEM = 8


class Imprecise(Exception):
    """The series are too short to show a relation, or there is none."""


class Span:
    """A space of power series known modulo ``t^precision``, in echelon form by valuation."""

    def __init__(self, series: Iterable[Polynomial], precision: int) -> None:
        self.precision = precision
        self.pivots: dict[int, Polynomial] = {}
        for element in series:
            self.add(element)

    def add(self, element: Polynomial) -> bool:
        """Add ``element``, and return whether the space grew."""
        rest = self.remainder(element)
        if rest:
            order = rest.valuation()
            if order > self.precision - MARGIN:
                raise Imprecise
            self.pivots[order] = rest * ~rest[order]
        return bool(rest)

    def remainder(self, element: Polynomial) -> Polynomial:
        """Return ``element`` less the member that agrees with it at every pivot."""
        rest = element.truncate(self.precision)
        for order in sorted(self.pivots):
            coefficient = rest[order]
            if coefficient:
                rest -= coefficient * self.pivots[order]
        return rest

    def basis(self) -> list[Polynomial]:
        """Return a basis by increasing valuation."""
        return [self.pivots[order] for order in sorted(self.pivots)]

    def square(self) -> Span:
        """Return the span of the products of two members."""
        basis, result, random = self.basis(), Span([], self.precision), Random(0)
        field = basis[0].base_ring()

        def member() -> Polynomial:
            return basis[0].parent().sum(field(random.getrandbits(62)) * f for f in basis)

        for f, g in pairwise(member() for _ in count()):
            if not result.add(f * g):
                break
        return result

    def blown_up(self) -> Span:
        """Return a complete linear system on the Nash blow-up of the curve that this embeds."""
        top = self.basis()[-_SYSTEM:]
        low = top[0].valuation()
        pairs = combinations([(f >> low, (f >> low).derivative()) for f in top], 2)
        wronskians = [f * dg - g * df for (f, df), (g, dg) in pairs]
        shift = min(w.valuation() for w in wronskians)
        return Span((w >> shift for w in wronskians), self.precision - low - shift - 1).square()


def _span_of(series: list[PowerSeries]) -> Span:
    low = min(f.valuation() for f in series)
    precision = min(f.prec() for f in series) - low
    return Span((f.shift(-low).power_series().polynomial() for f in series), precision)


def _function_with_pole(system: Span, order: int) -> tuple[Polynomial, int] | None:
    """Return ``t^order f`` for a function ``f`` with a pole of that order at P alone, or None.

    Such a function maps the members of a complete system that vanish to that order at P back
    into the system. In particular it is the quotient of a member by the last one.
    """
    basis = system.basis()
    last = basis[-1].valuation()
    precision = system.precision - last
    if precision < last + 2 * MARGIN:
        raise Imprecise
    inverse = (basis[-1] >> last).inverse_series_trunc(precision)
    short = Span(basis, precision)
    tests = [h >> order for h in basis if h.valuation() >= order]
    quotients = [
        ((g >> (last - order)) * inverse).truncate(precision)
        for g in basis[:-1]
        if g.valuation() >= last - order
    ]
    # Each row holds the defects of a quotient and then the quotient, so that elimination leaves
    # the combinations without defects at the end.
    length = short.precision - order
    rows = [
        sum(short.remainder(f * h).truncate(length) << (k * length) for k, h in enumerate(tests))
        + (f << (len(tests) * length))
        for f in quotients
    ]
    found = Span(rows, len(tests) * length + precision).pivots.get(len(tests) * length)
    if found is None:
        return None
    function = found >> (len(tests) * length)
    return function - (function[order] * function.parent().one() << order), precision


def generator(series: list[PowerSeries]) -> PowerSeries:
    """Return ``Z`` for the field that ``t`` and the Laurent series ``series`` generate."""
    field = series[0].parent()
    t = field.gen()
    system = _span_of([field.one(), t, t**2, *(f for f in series if f)]).square()
    system = system.blown_up()
    while True:
        # A blow-up lowers the arithmetic genus, and so this dimension, until the curve is smooth.
        following = system.blown_up()
        if len(following.pivots) == len(system.pivots):
            break
        system = following
    for order in range(1, len(system.pivots) // 2):
        found = _function_with_pole(system, order)
        if found:
            return t**order / field(found[0]).add_bigoh(found[1])
    raise Imprecise


class Expansion:
    """Writes series as ``sum t^i r_i(Z)`` over ``i < e``, with rational functions ``r_i``."""

    def __init__(self, z: PowerSeries) -> None:
        self.order = z.valuation()
        self.z = z
        self._precision = z.prec() - self.order
        step = z.power_series().polynomial()
        self._powers = [step.parent().one()]
        while len(self._powers) * self.order < self._precision:
            self._powers.append((self._powers[-1] * step).truncate(self._precision))

    def __call__(self, series: PowerSeries) -> list[RationalFunction]:
        """Return the ``r_i``, as fractions of polynomials."""
        ring = self._powers[0].parent()
        if not series:
            return [ring.fraction_field().zero()] * self.order
        power = series.valuation() // self.order
        scaled = series / self.z**power
        precision = min(scaled.prec(), self._precision)
        rest = scaled.power_series().polynomial()
        digits = []
        for n in range(precision):
            digits.append(rest[n])
            rest -= digits[-1] * self._powers[n // self.order] << n % self.order
        parts = [digits[i :: self.order] for i in range(self.order)]
        return [
            _rational(ring(part), len(part)) * ring.fraction_field().gen() ** power
            for part in parts
        ]


def _rational(series: Polynomial, precision: int) -> RationalFunction:
    """Return the rational function of small degree that is ``series`` modulo ``t^precision``."""
    ring = series.parent()
    before, rest, previous, divisor = ring.gen() ** precision, series, ring.zero(), ring.one()
    while rest.degree() + divisor.degree() + MARGIN > precision:
        if not rest:
            raise Imprecise
        quotient, remainder = before.quo_rem(rest)
        before, rest, previous, divisor = rest, remainder, divisor, previous - quotient * divisor
    if not divisor[0]:
        raise Imprecise
    return ring.fraction_field()(rest, divisor)
