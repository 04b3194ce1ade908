"""Evaluation and interpolation of many polynomials at once, modulo a prime below ``2^31``.

The arrays are NumPy's, of 64-bit residues, and the points are consecutive integers.
"""

from __future__ import annotations

from random import Random

from ...guessing.approximants import approximants
from ...support.sage_types import Array

#: Values that a fraction must fit beyond those that determine it.
_SPARE = 4
#: The most residues that are inverted one by one.
_FEW = 32


def _product(left: Array, right: Array, prime: int) -> Array:
    """Multiply matrices of residues, by halves whose products are exact in floating point."""
    (a, b), (c, d) = (((m >> 16).astype(float), (m & 0xFFFF).astype(float)) for m in (left, right))
    high, middle, low = (m.astype("int64") for m in (a @ c, a @ d + b @ c, b @ d))
    return ((((high << 16) + middle) % prime << 16) + low) % prime


def inverses(values: Array, prime: int) -> Array:
    """Return the inverses of a row of residues; one inverse of a product gives two."""
    import numpy

    if len(values) <= _FEW:
        if not values.all():
            raise ZeroDivisionError
        return numpy.array([pow(value, -1, prime) for value in values.tolist()], dtype="int64")
    pairs = numpy.concatenate([values, values[: len(values) % 2]]).reshape(2, -1)
    both = inverses(pairs[0] * pairs[1] % prime, prime)
    return (pairs[::-1] * both % prime).ravel()[: len(values)]


def evaluated(table: Array, first: int, count: int, prime: int) -> Array:
    """Replace the coefficients along the last axis by ``count`` values, from ``first`` on."""
    import numpy

    length, points = table.shape[-1], numpy.arange(first, first + count, dtype="int64")
    powers = numpy.ones((1, count), dtype="int64")
    while len(powers) < length:
        powers = numpy.vstack([powers, powers[-1] * points % prime * powers % prime])
    return _product(table.reshape(-1, length), powers[:length], prime).reshape(
        *table.shape[:-1], count
    )


def interpolated(values: Array, first: int, prime: int) -> Array:
    """Replace the values along the first axis, from ``first`` on, by Newton's polynomial."""
    table = values.copy()
    for k in range(1, len(table)):
        table[k:] = (table[k:] - table[k - 1 : -1]) * pow(k, -1, prime) % prime
    for k in reversed(range(len(table) - 1)):
        table[k:-1] = (table[k:-1] - (first + k) * table[k + 1 :]) % prime
    return table


def values_needed(degree: int) -> int:
    """Return how many values show a fraction whose two degrees are at most ``degree``."""
    return 2 * (degree + 1) + _SPARE


def numerators(values: Array, prime: int) -> Array | None:
    """Clear the monic common denominator of fractions, whose values run along the last axis.

    One combination of the fractions shows the denominator; the result is ``None`` if there are
    too few values for that. Only the values that determine the numerators are kept.
    """
    import numpy

    random, count = Random(prime), values.shape[-1]
    rows = values.reshape(-1, count)
    weights = numpy.array([[random.randrange(prime) for _ in rows]], dtype="int64")
    mixed = _product(weights, rows, prime)[0]
    found = approximants([mixed, [1] * count], (count - _SPARE) // 2 - 1, prime, points=True)
    if not found:
        return None
    size = found[0].degree + 1
    below = numpy.trim_zeros(numpy.array(found[0].polynomials[0], dtype="int64"), "b")
    scales = evaluated(below * pow(int(below[-1]), -1, prime) % prime, 0, size, prime)
    return values[..., :size] * scales % prime
