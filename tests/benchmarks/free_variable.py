"""Time the proved operators of Q(x,0;t) and Q(0,y;t) for the 23 models with a finite group.

The times are CPU seconds for finding and checking the certificate.
"""

import argparse
import time

from sage_quadwalks import WalkModel, models


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=WalkModel, default=models.finite_group())
    times = []
    print(f"{'steps':22} free  order  degrees  seconds")
    for model in parser.parse_args().models:
        for free, fixed in ("xy", "yx"):
            series, start = model.generating_function(**{fixed: 0}), time.process_time()
            operator = series.differential_operator()
            times.append(time.process_time() - start)
            in_t, in_free = map(max, zip(*(c.degrees() for c in operator.list()), strict=True))
            row = f"{free:4} {operator.degree():6} {in_t:4} {in_free:3} {times[-1]:8.1f}"
            print(f"{str(model._problem.steps):22}", row, flush=True)
    print(f"{len(times)} operators in {sum(times):.0f} s, the slowest in {max(times):.1f} s")


if __name__ == "__main__":
    main()
