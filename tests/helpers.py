"""What several test modules share: the paper's tables, brute force, and altered certificates."""

import copy
import json
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from sage_quadwalks import Certificate, CertificateError

DATA = Path(__file__).parent / "data"
#: The tables of Bousquet-Mélou and Mishna, arXiv:0810.4387.
PAPER = json.loads((DATA / "paper_tables.json").read_text(encoding="utf-8"))


def enumerate_ends(model, length):
    """Return the weight of the walks of that length at each end, listing them one by one."""
    ends = Counter()
    steps = model.steps().items()

    def extend(point, weight, left):
        if not left:
            ends[point] += weight
            return
        for step, w in steps:
            target = tuple(a + b for a, b in zip(point, step, strict=True))
            if min(target) >= 0:
                extend(target, weight * w, left - 1)

    extend(model.start(), 1, length)
    return dict(ends)


def quadwalks(*arguments, **options):
    """Run the command in a fresh process."""
    command = [sys.executable, "-m", "sage_quadwalks", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def _leaves(data, path=(), sample=3):
    """Yield the path of each number, text and flag; of a long list, only ``sample`` entries."""
    if isinstance(data, dict):
        for key, value in data.items():
            yield from _leaves(value, (*path, key), sample)
    elif isinstance(data, list):
        size = len(data)
        chosen = range(size) if size <= sample else sorted({0, size // 2, size - 1})
        for index in chosen:
            yield from _leaves(data[index], (*path, index), sample)
    else:
        yield path


def _changed(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    if value is None:
        return "1"
    try:
        return str(Fraction(value) + 1 or 2)
    except ValueError:
        return value + "x"


def alterations(certificate, sample=3):
    """Yield the path of one changed value, and the certificate's data with that change."""
    data = certificate._data()
    for path in _leaves(data, sample=sample):
        altered = copy.deepcopy(data)
        holder = altered
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] = _changed(holder[path[-1]])
        yield path, altered


def assert_alterations_fail(certificate, still_true=lambda path, data: False):
    """Change each part in turn and see it rejected, except where the theorem still holds."""
    assert Certificate(certificate._data()).verify(None, None)
    for path, data in alterations(certificate):
        if still_true(path, data):
            continue
        try:
            Certificate(data).verify(None, None)
        except CertificateError:
            continue
        pytest.fail(f"the certificate still verifies after a change at {path}")
