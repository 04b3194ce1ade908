"""Time the proved operators of large steps and of the octant, beside two other telescopers.

Our side is differential_operator(certificate=True) from the steps: it finds the orbit sum,
telescopes and checks the certificate. The peers are handed the rational function whose residue is
the series, and return a telescoper. Each case of each side runs in a fresh child process, and
the times are CPU seconds.
"""

import argparse
import importlib.util
import random
import statistics

from solved_models import solved
from telescoping import timed

from sage_quadwalks import WalkModel

#: The first is a control, small enough for both peers.
NAMED = [
    "x + 1/x + y + 1/y",
    "x + 1/x + y + 1/y + z + 1/z",
    "x + y/x + z/y + 1/z",
    "x*z + x/z + 1/x + y + 1/y",
    "x + 1/x + y/x^2 + 1/y",
    "x + 1/x^2 + y + 1/y",
    "y + x/y + 1/(x^2*y)",
]


def ours(model, walks):
    series = model.walks() if walks else model.excursions()
    return series.differential_operator(certificate=True)[0].degree()


def integrand(model, walks):
    R = model.orbit_sum_solution()
    for x in R.parent().gens()[:-1]:
        R /= x * (x - 1) if walks else x**2
    return R


def by_ore_algebra(model, walks):
    from ore_algebra import OreAlgebra
    from sage.rings.integer_ring import ZZ

    R = integrand(model, walks)
    *names, t = R.parent().variable_names()
    field = ZZ[(t, *names)].fraction_field()
    algebra = OreAlgebra(field, *(f"D{name}" for name in (*names, t)))
    f = field(R)
    operators = [f * D - D(f) for D in algebra.gens()]
    for _ in names:
        algebra = operators[0].parent()
        operators = algebra.ideal(operators).ct(algebra.gen(0))[0]
    return operators[0].order()


def by_sage_periods(model, walks):
    from sage.symbolic.ring import SR
    from sage_periods import compute_period_annihilator

    operator = compute_period_annihilator(SR(integrand(model, walks)), SR.var("t"), "Dt")
    return len(operator.list()) - 1  # for an operator of ore_algebra, degree() is that in t


PEERS = {"ore_algebra": by_ore_algebra, "sage_periods": by_sage_periods}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", choices=["large", "octant-6"], help="default: seven models")
    parser.add_argument("--sample", type=int, help="this many models of the family, at random")
    parser.add_argument("--walks", action="store_true", help="all walks, not the excursions")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds a case")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    options = parser.parse_args()
    family = list(solved(options.family) if options.family else map(WalkModel, NAMED))
    if options.sample:
        family = random.Random(0).sample(family, options.sample)
    sides = {"this package": ours}
    for name in options.peers:
        if importlib.util.find_spec(name):
            importlib.import_module(name)
            sides[name] = PEERS[name]
        else:
            print(f"{name} is not installed, and is not timed")
    ours(WalkModel("x + 2/x^2 + y + 1/y"), False)  # to load the code

    times = {name: [] for name in sides}
    print("".join(f"{name:>24}" for name in sides), " steps (each time with the order)")
    for model in family:
        for name, side in sides.items():
            seconds, result = timed(options.limit, side, model, options.walks)
            times[name].append(seconds)
            print(f"{result if seconds is None else f'{seconds:.2f} ({result})':>24}", end="")
        print(" ", model.step_polynomial(), flush=True)
    for name, found in times.items():
        done = [seconds for seconds in found if seconds is not None]
        line = f"{name} finishes {len(done)} of {len(found)} within {options.limit:g} s each"
        if done:
            line += f", in {sum(done):.1f} s; median {statistics.median(done):.2f} s"
        pairs = [pair for pair in zip(times["this package"], found, strict=True) if all(pair)]
        if name in PEERS and pairs:
            mine, other = map(sum, zip(*pairs, strict=True))
            line += f"; that is {other / mine:.1f} times the time of this package"
        print(line)


if __name__ == "__main__":
    main()
