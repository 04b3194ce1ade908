"""The field ``Q(t, Z)`` that holds the constants of a uniformised solution.

Finding ``Z`` takes long series, but its relation is short and lifts from few primes. With that
known, the other constants, which need more primes, are recognised from short series.

Nothing here is trusted: it only proposes the data of a certificate.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Callable, Sequence

from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.rational_field import QQ

from ... import operators
from ...counting import count_ends
from ...guessing.approximants import lift
from ...steps import Problem
from ...support.sage_types import (
    MPolynomial,
    Polynomial,
    PowerSeries,
    Rational,
    RationalFunction,
    Ring,
)
from ...towers import RING, Z, coefficients_in, parts, simple_root, t
from ._function_field import Expansion, Imprecise, generator
from ._isogeny import cover

#: The numbers of terms in ``t`` that are tried.
PRECISIONS = (200, 360, 640, 1200, 2200, 4000)
#: The most primes, of 31 bits, from which constants are lifted.
PRIMES = 100


class Images:
    """Writes series in ``Z`` modulo one prime after another, from as few terms as are enough.

    ``find`` is given a field of Laurent series. The primes in ``units`` are passed over.
    """

    def __init__(
        self, find: Callable[[Ring], list[RationalFunction]], units: Sequence[Rational]
    ) -> None:
        self._find, self._units = find, units
        self._precisions = list(PRECISIONS)
        #: How many primes have been asked for.
        self.asked = 0

    def __call__(self, prime: int) -> list[Polynomial] | None:
        """Return the numerator and the denominator of each fraction, or ``None`` to give up."""
        self.asked += 1
        if not all(operators.residues(self._units, prime)):
            raise ZeroDivisionError
        while self._precisions and self.asked <= PRIMES:
            base = operators.prime_field(prime)
            try:
                found = self._find(LaurentSeriesRing(base, "t", default_prec=self._precisions[0]))
            except (Imprecise, ZeroDivisionError):
                del self._precisions[0]
                continue
            pairs = [(f.numerator(), f.denominator()) for f in found]
            # With a lowest coefficient 1 below, integer series give integers, which lift soonest.
            return [p * ~pair[1][pair[1].valuation()] for pair in pairs for p in pair]
        return None


def quotients(polynomials: list[Polynomial]) -> list[RationalFunction]:
    """Return the fractions that :class:`Images` has split."""
    return [a / b for a, b in zip(polynomials[::2], polynomials[1::2], strict=True)]


def constant(fractions: list[RationalFunction]) -> RationalFunction:
    """Return ``sum t^i r_i(Z)``, from the ``r_i``."""
    return RING.fraction_field().sum(
        t**i * RING(f.numerator()(Z)) / RING(f.denominator()(Z)) for i, f in enumerate(fractions)
    )


def integral(fraction: RationalFunction) -> MPolynomial:
    """Return the numerator, with coprime integer coefficients."""
    top, _ = parts(fraction)
    return top / top.content()


def _shortest(relation: list[RationalFunction]) -> list[RationalFunction]:
    """Move the pole of ``Z`` to the zero or pole of ``t`` that makes its relation shortest."""
    z = relation[0].parent().gen()
    ends = (relation[0].numerator() * relation[0].denominator()).roots(multiplicities=False)

    def size(moved: list[RationalFunction]) -> int:
        return sum(len(str(f.numerator().monic())) + len(str(f.denominator())) for f in moved if f)

    olds = [z, *(z / (1 + z / end) for end in ends if end)]
    return min(([z.parent()(f(old)) for f in relation] for old in olds), key=size)


def relation_of_constants(problem: Problem, degree: int) -> MPolynomial | None:
    """Return the relation of ``Z = t^e + ...``, which has the degree ``e`` in ``t``.

    The field is that of the excursions and of the covers of the given ``degree``.
    """

    def find(field: Ring) -> list[RationalFunction]:
        first, second = (cover(view.steps, degree, field) for view in (problem, problem.swapped()))
        terms = field.default_prec()
        (counts,) = count_ends(problem, terms, [(0, 0)], field.characteristic()).values()
        z = generator([*first[0], *first[1], *second[0], field(counts).add_bigoh(terms)])
        return Expansion(z)(field.gen() ** z.valuation())

    search = Images(find, weights(problem))
    images = functools.cache(search)

    def is_confirmed(candidate: list[Polynomial]) -> bool:
        """So few coefficients are often reconstructed by chance: test them at a new prime."""
        for prime in itertools.islice(operators.primes(), search.asked, None):
            with contextlib.suppress(ZeroDivisionError):
                if (found := images(prime)) is None:
                    break
                return quotients(found) == quotients([*map(found[0].parent(), candidate)])
        return False

    lifted = lift(images, is_confirmed, "t")
    if lifted is None:
        return None
    fractions = _shortest(quotients(lifted))
    return integral(t ** len(fractions) - constant(fractions))


def weights(problem: Problem) -> list[Rational]:
    """Return the weights of the steps."""
    return [weight for _, weight in problem.steps.items]


def generator_modulo(relation: MPolynomial, field: Ring) -> PowerSeries:
    """Return ``Z`` in a field of Laurent series modulo a prime."""
    ring = field.power_series_ring()
    rows = [ring(c.polynomial(t).change_ring(QQ).list()) for c in coefficients_in(relation, Z)]
    return field(simple_root(rows, 0, field.default_prec()))
