"""The first relation in a sequence of vectors of polynomials, from its values modulo primes.

The polynomials are in ``t``, and perhaps in a parameter. Elimination over them passes through
minors far larger than the relation. Here the linear system is solved at consecutive values of each
variable modulo a prime, and the solution is interpolated.
"""

from __future__ import annotations

from collections.abc import Iterable
from random import Random

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ...checkers.differential.telescoper_reduction import Vector
from ...guessing.approximants import lift
from ...operators import prime_field, primes, scaled
from ...support.errors import UndecidedError
from ...support.sage_types import Array, Integer, Polynomial, Rational
from ._residue_arrays import evaluated, interpolated, inverses, numerators, values_needed

#: The values of the variables at which ranks are taken and a relation is tried.
_POINT = (1_000_003, 7_654_337)
#: The most values of ``t``, and of the parameter, that are treated together.
_BATCH = (256, 16)
#: The most operations on residues that are spent on one relation.
_WORK = 4 * 10**9


class _TooLarge(Exception):
    """The relation passes the limit on its degree or on the work."""


def _solutions(values: Array, prime: int) -> Array:
    """Return the relation, scaled to end with 1, at each of several points.

    ``values[j, k]`` lists the values of entry ``j`` of vector ``k``. The last entry is the
    denominator, and no leading minor of the others is zero.
    """
    import numpy

    size, rows, below = len(values), values[:-1], values[-1]
    for i in range(size - 1):
        rows[i, i:] = rows[i, i:] * inverses(rows[i, i], prime) % prime
        rows[i + 1 :, i:] = (rows[i + 1 :, i:] - rows[i + 1 :, i, None] * rows[i, i:]) % prime
    solution = numpy.ones_like(below)
    for i in reversed(range(size - 1)):
        solution[i] = -(rows[i, i + 1 :] * solution[i + 1 :] % prime).sum(axis=0) % prime
    return solution * below % prime * inverses(below[-1], prime) % prime


def _joined(parts: list[Array]) -> Array:
    """Join arrays along the last axis. Degrees that differ are due to an unlucky prime."""
    import numpy

    if len({part.shape[:-1] for part in parts}) > 1:
        raise ZeroDivisionError
    return numpy.concatenate(parts, axis=-1)


class _Images:
    """The relation modulo primes, for a table with one axis of coefficients for each variable."""

    def __init__(self, table: Array, degree: int) -> None:
        self._table, self._most, self._work = table, values_needed(degree), 0
        self._needed = [batch // 2 for batch in _BATCH]

    def _fractions(self, values: Array, firsts: list[int], prime: int) -> Array:
        """Return the relation at each value of the last variable, up to a factor for each."""
        import numpy

        if values.ndim == 3:
            return _solutions(values, prime)
        parts = [self._cleared(part, firsts, prime) for part in numpy.moveaxis(values, -1, 0)]
        return _joined([part[..., None] for part in parts])

    def _cleared(self, table: Array, firsts: list[int], prime: int) -> Array:
        """Return enough values of the relation, scaled so that its last polynomial is monic."""
        axis, batches, count = table.ndim - 3, [], 0
        while self._work < _WORK and count < self._most:
            missing = self._needed[axis] - count
            size = min(missing, _BATCH[axis]) if missing > 0 else _BATCH[axis]
            values = evaluated(table, firsts[axis] + count, size, prime)
            self._work += values.size * (len(table) * (axis == 0) + table.shape[-1] // 8)
            batches.append(self._fractions(values, firsts, prime))
            count += size
            if count >= self._needed[axis]:
                found = numerators(_joined(batches), prime)
                if found is not None:
                    self._needed[axis] = values_needed(found.shape[-1] - 1)
                    return found
        raise _TooLarge

    def coefficients(self, prime: int) -> Array:
        """Return the coefficients of the relation: one row for each vector."""
        random = Random(-prime - 1)
        firsts = [random.randrange(prime // 2) for _ in self._table.shape[2:]]
        found = self._cleared((self._table % prime).astype("int64"), firsts, prime)
        for axis, first in enumerate(firsts, 1):
            found = interpolated(found.swapaxes(axis, 0), first, prime).swapaxes(axis, 0)
        return found


def _value(polynomial: Polynomial) -> Integer:
    return polynomial(*_POINT[: polynomial.parent().ngens()])


def _terms(polynomial: Polynomial) -> dict[tuple[int, ...], Integer]:
    several = polynomial.parent().ngens() > 1
    return {tuple(e) if several else (e,): c for e, c in polynomial.dict().items()}


class Dependence:
    """The ``vectors`` up to the first that depends on the earlier ones, if one does.

    Ranks are taken at one point modulo one prime, so a checker must judge the relation.
    """

    def __init__(self, vectors: Iterable[Vector]) -> None:
        self.vectors: list[Vector] = []
        self.found = False
        self._values: list[list[Integer]] = []
        self._pivots: list[int] = []
        field = prime_field(next(primes()))
        echelon: list[list[Integer]] = []
        for entries, below in vectors:
            *entries, below = scaled([*entries, below])
            self.vectors.append((entries, below))
            self._values.append([_value(c) for c in (*entries, below)])
            reduced = matrix(field, [*echelon, self._values[-1][:-1]]).echelon_form()
            new = set(reduced.pivots()).difference(self._pivots)
            if not new:
                self.found = True
                break
            self._pivots += new
            echelon = reduced.rows()

    def _table(self) -> Array:
        """Return the coefficients of the entries that bear the rank, and of the denominators."""
        import numpy

        columns = [[entries[j] for entries, _ in self.vectors] for j in self._pivots]
        columns.append([below for _, below in self.vectors])
        terms = {
            (j, k, *exponents): int(c)
            for j, column in enumerate(columns)
            for k, entry in enumerate(column)
            for exponents, c in _terms(entry).items()
        }
        places = numpy.array(list(terms)).T
        table = numpy.zeros(places.max(axis=1) + 1, dtype=object)
        table[tuple(places)] = numpy.array(list(terms.values()), dtype=object)
        return table

    def _holds(self, relation: list[Rational]) -> bool:
        factors = [c / row[-1] for c, row in zip(relation, self._values, strict=True)]
        return not any((matrix([factors]) * matrix(self._values)).list()[:-1])

    def relation(self, degree: int) -> list[Polynomial]:
        """Return the coefficients of the relation, unless their degree is well above ``degree``."""
        images, size = _Images(self._table(), degree), len(self.vectors)
        ring = self.vectors[0][1].parent()

        def image(prime: int) -> list[Polynomial]:
            """List the polynomials in ``t``, by powers of the parameter and then by vectors."""
            found = images.coefficients(int(prime))
            rows = found.reshape(*found.shape[:2], -1).transpose(2, 0, 1)
            listed = list(map(prime_field(prime)["t"], rows.reshape(-1, rows.shape[-1]).tolist()))
            while not listed[-1]:
                listed.pop()
            return listed

        def holds(listed: list[Polynomial]) -> bool:
            values = [c(_POINT[0]) * _POINT[1] ** (i // size) for i, c in enumerate(listed)]
            return self._holds([QQ.sum(values[k::size]) for k in range(size)])

        try:
            listed = lift(image, holds, "t")
        except _TooLarge:
            listed = None
        if listed is None:
            raise UndecidedError(
                f"the operator, of order {size - 1}, is too large to compute: "
                "try a start and an end nearer the origin, or coefficients()"
            )
        if ring.ngens() == 1:
            return scaled(listed)
        tables = (enumerate(listed[k::size]) for k in range(size))
        return scaled(
            [ring({(i, j): c for j, p in table for i, c in p.dict().items()}) for table in tables]
        )
