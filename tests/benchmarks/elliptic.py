"""Time counting by the explicit solution: ``python tests/benchmarks/elliptic.py``.

The unit is the grid's time for 10,000 modular excursions of N NE E SW, in the same run. Each row
runs in a fresh process with the default threads, and gives its processor time with that of its
forks, its time on the clock, and the peak memory of the whole process without its forks. "The
costliest" of the 51 models of genus 1 with an infinite group is that with the largest estimate, for
excursions or for all walks.

``--full`` adds the slow rows. ``--terms N`` makes one modular run of so many terms instead.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

from sage_quadwalks import WalkModel, models
from sage_quadwalks.methods.elliptic.counts import estimate_seconds

SUITABLE, OTHER = 998244353, 2**31 - 1
EXCURSIONS = WalkModel("N NE E SW").excursions()


def processor_time():
    """Return that of this process and of its ended children: exact terms are counted in forks."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def timed(series, terms, modulus, algorithm):
    processor, clock = processor_time(), time.perf_counter()
    found = series.coefficients(terms, modulus, algorithm=algorithm)
    processor, clock = processor_time() - processor, time.perf_counter() - clock
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (10**6 if sys.platform == "darwin" else 10**6 / 1024)
    return processor, clock, megabytes, [int(c) % SUITABLE for c in found[:10000]], int(found[-1])


def measure(series, terms, modulus, algorithm="elliptic"):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(timed, series, terms, modulus, algorithm).result()


def costliest(terms, modulus):
    chosen = [model for model in models.infinite_group() if model not in models.singular()]
    assert len(chosen) == 51
    series = [s for model in chosen for s in (model.excursions(), model.walks())]
    return max(series, key=lambda s: estimate_seconds(s._problem, terms, modulus))


def rows(full):
    """Yield each piece of work with its target."""
    sizes = [(10**4, SUITABLE, 0.2), (10**5, SUITABLE, 8), (5000, None, 8)]
    yield from ((EXCURSIONS, *size) for size in sizes)
    for terms, modulus, target in sizes if full else sizes[:1]:
        yield costliest(terms, modulus), terms, modulus, 10 * target
        if modulus:
            yield from ((EXCURSIONS, terms, prime, 10 * target) for prime in (OTHER, 2))
            yield costliest(terms, OTHER), terms, OTHER, 10 * target


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--terms", type=int)
    options = parser.parse_args()
    if options.terms:
        processor, clock, megabytes, _, last = measure(EXCURSIONS, options.terms, SUITABLE)
        print(f"{options.terms} terms of {EXCURSIONS}, of which the last is {last} mod {SUITABLE}:")
        print(
            f"{processor:.1f} s of processor time, {clock:.1f} s on the clock, {megabytes:.0f} MB"
        )
        return
    unit, unit_clock, _, counted, _ = measure(EXCURSIONS, 10**4, SUITABLE, "count")
    print(f"The unit is {unit:.2f} s of processor time, and {unit_clock:.2f} s on the clock.")
    print("  terms     modulus   CPU s  wall s    MB   CPU units  wall units  target  series")
    for series, terms, modulus, target in rows(options.full):
        processor, clock, megabytes, residues, _ = measure(series, terms, modulus)
        if series == EXCURSIONS and modulus in (SUITABLE, None):
            assert residues == counted[:terms]
        print(
            f"{terms:7} {modulus or 'exact':>11} {processor:7.2f} {clock:7.2f} {megabytes:5.0f} "
            f"{processor / unit:11.2f} {clock / unit_clock:11.2f} {target:7g}  {series}",
            flush=True,
        )


if __name__ == "__main__":
    main()
