"""Exclude differential equations for Q(1,1;t): ``python tests/benchmarks/open_problems.py``.

The models are the 35 for which it is open whether that series is D-finite. An equation
``sum p_j(t) Q^(j)(t) = 0`` over the rationals can be scaled to coprime integer coefficients, and
then holds modulo every prime. So if the terms modulo one prime satisfy no equation of order at most
r with polynomials of degree at most d, the series satisfies none.

The elimination for the order r on N terms takes about ``(r + 1) N^2`` operations, so the terms that
each order uses are fewer as it grows. ``--terms`` gives those of the lowest order. As a control,
the same search must find the equation of the king's walks, in as many terms from the same formula.
"""

import argparse
import time
from math import isqrt

import numpy

from sage_quadwalks import WalkModel, models
from sage_quadwalks.guessing.approximants import approximants

PRIME = 998244353
ORDERS = (10, 30, 100, 300)
#: The conditions beyond the unknowns.
SPARE = 20


def shapes(terms):
    """Yield each order, with its degree and the terms that it uses."""
    for order in ORDERS:
        used = isqrt(terms**2 * (ORDERS[0] + 1) // (order + 1))
        if (degree := (used - order - SPARE) // (order + 1) - 1) >= 0:
            yield order, degree, used


def has_equation(residues, order, degree):
    rows = [numpy.array(residues, dtype=numpy.uint64)]
    for _ in range(order):
        factors = numpy.arange(1, len(rows[-1]), dtype=numpy.uint64)
        rows.append(rows[-1][1:] * factors % numpy.uint64(PRIME))
    return bool(approximants([row[: len(rows[-1])] for row in rows], degree, PRIME))


def residues(model, terms):
    return list(map(int, model.walks().coefficients(terms, PRIME, algorithm="elliptic")))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--terms", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=1, help="the number of the first model")
    parser.add_argument("--last", type=int, default=35)
    options = parser.parse_args()
    assert has_equation(residues(WalkModel("king"), options.terms), 10, 40)
    chosen = [m for m in models.infinite_group() if m.walks().is_d_finite() is not False]
    assert len(chosen) == 35
    sizes = list(shapes(options.terms))
    print("(order, degree):", *((order, degree) for order, degree, _ in sizes))
    for number, model in list(enumerate(chosen, 1))[options.first - 1 : options.last]:
        start = time.process_time()
        terms = residues(model, options.terms)
        middle = time.process_time()
        found = [(r, d) for r, d, used in sizes if has_equation(terms[:used], r, d)]
        verdict = f"NOT excluded: {found}" if found else "all excluded"
        times = f"terms {middle - start:.1f} s, search {time.process_time() - middle:.1f} s"
        print(f"{number:2} {str(model._problem.steps):22} {verdict}; {times}", flush=True)


if __name__ == "__main__":
    main()
