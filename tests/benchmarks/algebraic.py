"""Time the proofs of algebraic equations: ``python tests/benchmarks/algebraic.py``.

The first table has minimal polynomials, each found and checked in a fresh process, once Sage is
loaded. Its unit is the grid's time for 10,000 modular excursions of N NE E SW in the same run, with
the default threads; the proofs use one. The target is 1.

The second finds the equations of four models, then verifies them in a fresh process.
"""

import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from sage_quadwalks import WalkModel, load_certificate

NAMES = ["kreweras", "reverse-kreweras", "double-kreweras", "gessel"]
POINTS = [(0, 0), (1, 1), (1, 0), (0, 1), (None, 0), (0, None)]
PROOFS = [
    ("gessel", "Q(x,0)", (None, 0)),
    ("gessel", "Q(0,y)", (0, None)),
    ("gessel", "Q(1,1)", (1, 1)),
    ("NE N:2 NW E W:2 S SW", "Q(0,0)", (0, 0)),
]


def fresh(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def timed(function, *arguments):
    processor, clock = time.process_time(), time.perf_counter()
    result = function(*arguments)
    return time.process_time() - processor, time.perf_counter() - clock, result


def count():
    WalkModel("N NE E SW").excursions().coefficients(10**4, 998244353, algorithm="count")


def prove(name, point):
    return tuple(WalkModel(name).generating_function(*point).minimal_polynomial().degrees())


def find(name, directory):
    model, begin = WalkModel(name), time.process_time()
    proofs = [model.generating_function(*p).minimal_polynomial(certificate=True) for p in POINTS]
    degree, proof = model.generating_function().algebraic_degree(certificate=True)
    seconds = time.process_time() - begin
    for k, certificate in enumerate([proof, *(c for _, c in proofs)]):
        certificate.save(Path(directory) / f"{k}.json")
    return seconds, [*(p.degrees()[0] for p, _ in proofs), degree]


def verify(directory):
    begin = time.process_time()
    for path in Path(directory).iterdir():
        load_certificate(path).verify(None, None)
    return time.process_time() - begin


def main():
    unit, unit_clock, _ = fresh(timed, count)
    print(f"The unit is {unit:.2f} s of processor time, and {unit_clock:.2f} s on the clock.")
    print(f"{'model':22}series   CPU s  wall s  CPU units  wall units  degrees")
    for name, series, point in PROOFS:
        processor, clock, degrees = fresh(timed, prove, name, point)
        print(
            f"{name:22}{series} {processor:7.2f} {clock:7.2f} {processor / unit:10.2f} "
            f"{clock / unit_clock:11.2f}  {degrees}",
            flush=True,
        )
    print(f"\n{'model':18}{'find':>7}{'verify':>8}{'ratio':>7}  degrees")
    for name in NAMES:
        with tempfile.TemporaryDirectory() as directory:
            found, degrees = find(name, directory)
            checked = fresh(verify, directory)
        print(f"{name:18}{found:7.1f}{checked:8.1f}{checked / found:7.2f}  {degrees}", flush=True)


if __name__ == "__main__":
    main()
