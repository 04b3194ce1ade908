"""Print the table of counting speeds: ``python tests/benchmarks/counting.py [MODEL ...]``.

Baseline A is the programme on NumPy arrays of Python integers, and baseline B is
``counting_baseline.c``. Times are processor times on one thread, except where two threads run:
that one is on the clock, and needs two idle cores. Every result is compared with its baseline's.
"""

import ctypes
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial, reduce
from pathlib import Path

import numpy

from sage_quadwalks import WalkModel, counting
from sage_quadwalks.counting import _core, _dense
from sage_quadwalks.counting.progress import Progress
from sage_quadwalks.counting.request import Request

PRIME = 2**31 - 1
#: What gives the plain loop the instructions of each of the slower paths.
FLAGS = {"avx2": ["-mavx2"], "portable": []}


def timed(function, repeats=1, clock=time.process_time):
    """Return the least time of some runs, and the result."""
    times = []
    for _ in range(repeats):
        started = clock()
        result = function()
        times.append(clock() - started)
    return min(times), result


def ours(series, terms, modulus=None, repeats=1, threads=1):
    clock = time.process_time if threads == 1 else time.perf_counter
    options = {"threads": threads, "progress": False}
    return timed(lambda: counting.count(series._problem, terms, modulus, **options), repeats, clock)


def baseline_a(steps, terms):
    """Return the time and the counts of excursions, and the same for totals."""
    grid = numpy.ones((1, 1), dtype=object)
    excursions, totals, summing, started = [1], [1], 0.0, time.process_time()
    for n in range(1, terms):
        following = numpy.zeros((n + 2, n + 2), dtype=object)
        for i, j in steps:
            following[1 + i : 1 + i + n, 1 + j : 1 + j + n] += grid
        grid = following[1:, 1:]
        excursions.append(grid[0, 0])
        seconds, total = timed(grid.sum)
        totals.append(total)
        summing += seconds
    seconds = time.process_time() - started
    return (seconds - summing, excursions), (seconds, totals)


def baseline_b(steps, flags=("-march=native",)):
    """Compile the plain loop for these steps."""
    terms = [f"FROM({i},{j})" for i, j in steps]
    with tempfile.TemporaryDirectory() as directory:
        library = Path(directory, "baseline.so")
        command = [os.environ.get("CC", "cc"), "-O3", *flags, "-shared", "-fPIC"]
        command += ["-DSUM=" + reduce(lambda a, b: f"add({a},{b})", terms)]
        command += [f"-DFALL={max(-i - j for i, j in steps)}", "-o", library]
        subprocess.run([*command, Path(__file__).with_name("counting_baseline.c")], check=True)
        return ctypes.CDLL(str(library))


def _grow(name, terms, pipe):
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    seconds, _ = ours(WalkModel(name).excursions(), terms)
    after = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    pipe.send((seconds, (after - before) * (1 if sys.platform == "darwin" else 1024)))


def exact_run(name, terms):
    """Return the time and the growth of resident memory of an exact count, in a child process."""
    context = multiprocessing.get_context("fork")
    here, there = context.Pipe()
    child = context.Process(target=_grow, args=(name, terms, there))
    child.start()
    there.close()
    result = here.recv()
    child.join()
    return result


def measure(name):
    """Yield the label, the target and the value of each row of the table."""
    model = WalkModel(name)
    steps = [tuple(map(int, step)) for step in model.steps()]
    endings = {"excursions": model.excursions(), "totals": model.walks()}

    exact = {}
    for (ending, series), (slow, expected) in zip(
        endings.items(), baseline_a(steps, 500), strict=True
    ):
        exact[ending], terms = ours(series, 500, repeats=5)
        assert terms == expected
        yield f"500 exact {ending}: A", "", f"{slow:.1f} s"
        yield f"500 exact {ending}: ours", "", f"{1000 * exact[ending]:.0f} ms"
        yield f"500 exact {ending}: times A", ">= 200", f"{slow / exact[ending]:.0f}"

    library, counts = baseline_b(steps), (ctypes.c_uint32 * 4000)()
    rounds = []
    for _ in range(5):  # in turns, so that a busy spell of the machine weighs on all three
        slow, _ = timed(lambda: library.excursions(ctypes.c_long(4000), counts))
        one, terms = ours(endings["excursions"], 4000, PRIME)
        two, again = ours(endings["excursions"], 4000, PRIME, threads=2)
        assert terms == again == list(counts)
        rounds.append((slow, one, two))
    slow, one, two = map(min, zip(*rounds, strict=True))
    yield "4,000 modular excursions: B", "", f"{slow:.2f} s"
    yield "4,000 modular excursions: ours", "", f"{one:.2f} s"
    yield "  times B, one thread", ">= 2", f"{slow / one:.1f}"
    yield "  times B, two threads", ">= 3.5", f"{slow / two:.1f}"
    for path in _core.vector_paths()[:-1]:
        best, _dense.VECTOR_PATH = _dense.VECTOR_PATH, path
        alike, rounds = baseline_b(steps, FLAGS[path]).excursions, []
        for _ in range(3):
            slow, _ = timed(partial(alike, ctypes.c_long(4000), counts))
            seconds, again = ours(endings["excursions"], 4000, PRIME)
            rounds.append((slow, seconds))
        slow, seconds = map(min, zip(*rounds, strict=True))
        _dense.VECTOR_PATH = best
        assert again == terms
        yield f"  times B, one thread, both {path}", ">= 3", f"{slow / seconds:.1f}"

    yield "totals / excursions, exact", "<= 2", f"{exact['totals'] / exact['excursions']:.2f}"
    totals, _ = ours(endings["totals"], 4000, PRIME, repeats=5)
    yield "totals / excursions, modular", "<= 2", f"{totals / one:.2f}"

    # The cells that matter grow as the cube of the length.
    small, _ = ours(endings["excursions"], 1000, PRIME, repeats=5)
    dense = _dense.Dense(Request(endings["excursions"]._problem, 9999, PRIME), 1)
    large, _ = timed(lambda: dense.run(Progress("", False)))
    yield "10,000 modular excursions", "", f"{large:.1f} s"
    yield "time per cell, 10,000 / 1,000", "<= 1.25", f"{large / 1000 / small:.2f}"
    # A block has 16 cells, and an addition modulo the prime is three operations.
    sums = dense.layout.programmes[0].factored
    sizes = [len(sums.weights), *map(len, sums.partials)]
    operations = dense.blocks // sum(sizes) * 16 * 3 * (sum(sizes) - len(sizes))
    library.peak.restype = ctypes.c_double
    seconds, lanes = timed(lambda: library.peak(ctypes.c_long(10**7)), repeats=5)
    yield "share of the peak at 10,000", "", f"{operations / large / (lanes / seconds):.0%}"
    yield "buffers / one grid at 10,000", "", f"{dense.memory() / dense.layout.grid_cells / 4:.2f}"


def main(names):
    # First, while this process has no freed memory that the child could reuse.
    seconds, size = exact_run(names[0], 2000)
    columns = [list(measure(name)) for name in names]
    print(f"{'vector path: ' + _dense.VECTOR_PATH:40}{'target':>8}", *(f"{n:>10}" for n in names))
    for row in zip(*columns, strict=True):
        print(f"{row[0][0]:40}{row[0][1]:>8}", *(f"{value:>10}" for _, _, value in row))
    print(f"2,000 exact excursions of {names[0]}: {seconds:.1f} s, {size / 2**20:.0f} MiB")


if __name__ == "__main__":
    main(sys.argv[1:] or ["N NE E SW", "king", "kreweras", "N E SE S W"])
