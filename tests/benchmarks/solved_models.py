"""The models of a family that an orbit sum solves, for the benchmarks and the tests."""

from sage_quadwalks import QuadwalksError, WalkModel
from sage_quadwalks.group import enumeration, large_step_orbit, samples
from sage_quadwalks.kernel.constraints import missing_direction
from sage_quadwalks.steps import StepSet
from sage_quadwalks.surveys.families import FAMILIES


def is_finite(steps):
    if steps.dimension == 2:
        return large_step_orbit.modular_size(steps, *samples.sample(steps), 20) <= 20
    return not missing_direction(steps) and enumeration.modular_order(steps, 50)


def solved(family):
    """Yield the models of a family that an orbit sum solves."""
    for items in FAMILIES[family]().items:
        if is_finite(StepSet.of(items, len(items[0][0]))):
            model = WalkModel(dict(items))
            try:
                model.orbit_sum_solution()
            except QuadwalksError:
                continue
            yield model
