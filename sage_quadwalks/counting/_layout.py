r"""Turn a request into programmes for the compiled core: their grids, and what they read off.

A sum over an axis, as in `Q(1,1;t)`, would need every point that a walk can reach. Instead it
is the same sum for walks that ignore that wall, which is a programme of one dimension less,
minus the walks that cross the wall. So each programme hands the walks that have just left the
orthant down to the programme that forgets that axis, where they count negatively. Only points
that can still reach the walls matter, and those are about as many as excursions need.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, combinations, permutations
from math import gcd, prod
from typing import TypeVar, cast

from sage.rings.rational_field import QQ

from ..steps import Vector
from ..support.sage_types import Rational
from ._factoring import Factored, Term, factored
from ._region import LEAVING, Goal, Region, difference_lattice
from .request import Request

#: Bytes in the core's unit of work, and in its largest cell.
BLOCK, WIDEST = 64, 256
#: The most levels in one pass, and the bytes of cache that the rings of a pass should fit in.
DEPTH, CACHE = 16, 640 * 1024
#: The most coordinates that the core takes.
GRID_AXES = 3
#: Which of the core's three axes a programme of each dimension uses. Rows run along the last.
_SLOTS = ((), (2,), (0, 2), (0, 1, 2))


Entry = TypeVar("Entry")


def on_three_axes(entries: Sequence[Entry], padding: Entry | int = 0) -> list[Entry]:
    """Return one entry for each of the core's three axes."""
    by_slot = dict(zip(_SLOTS[len(entries)], entries, strict=True))
    return [cast(Entry, by_slot.get(slot, padding)) for slot in range(3)]


def _blocks(size: int) -> int:
    return -(-size // BLOCK) * BLOCK


def _strides(sizes: list[int]) -> list[int]:
    return [prod(sizes[k + 1 :]) for k in range(len(sizes))]


def residue(number: Rational, modulus: int, exponent: int = 1) -> int:
    """Return a power of a rational number modulo ``modulus``."""
    if number == 1:
        return 1
    top, bottom = int(number.numerator()), int(number.denominator())
    return pow(top, exponent, modulus) * pow(bottom, -exponent, modulus) % modulus


@dataclass(frozen=True)
class Tap:
    """Adds the cell at each ``p`` of a box, times ``ratios^p``, to ``offset + strides . p``."""

    box: list[tuple[int, int]]
    strides: list[int]
    offset: int
    ratios: list[Rational]
    into: Programme | None = None  # else the results
    diagonal: bool = False
    strict: bool = False

    def image(self) -> Tap:
        """Return the tap that reads, below the diagonal, what this one would read above it."""
        box, strides, ratios = self.box[::-1], self.strides[::-1], self.ratios[::-1]
        return replace(self, box=box, strides=strides, ratios=ratios, strict=True)


@dataclass(eq=False)
class Programme:
    """The walks, as seen on some of the axes."""

    axes: tuple[int, ...]
    weights: dict[Vector, Rational]
    region: Region
    mirrored: bool
    taps: list[Tap] = field(default_factory=list)
    copies: int = 1  # how many programmes it is the sum of
    grid: int = 0  # its first cell among the grids
    face: int = -1  # its first cell among the faces, if these were one level deep

    def __post_init__(self) -> None:
        self.sizes = [max(0, high - low + 1) for low, high in self.region.box]
        rows = [on_three_axes(row) for row in difference_lattice(self.region.steps)]
        self.lattice = [
            row or [int(j == k) for j in range(3)]
            for k, row in enumerate(on_three_axes(rows, None))
        ]
        self.moves = [on_three_axes(step) for step in self.weights]
        self.planes, self.rows, length = on_three_axes(self.sizes, 1)
        self.gap = self.lattice[2][2]
        self.columns = -(-length // self.gap)
        self.back = max(0, *(-move[0] for move in self.moves))
        self.ring = self.back + max(0, *(move[0] for move in self.moves)) + 1
        self.side = max(abs(move[1]) for move in self.moves)
        terms = {
            Term(-1, *move): w for move, w in zip(self.moves, self.weights.values(), strict=True)
        }
        self.plain, self.factored = Factored(terms, []), factored(tuple(terms.items()), self.gap)

    def cells(self) -> int:
        """Return the size of the grid."""
        return self.planes * self.rows * self.columns

    def period(self) -> int:
        """Return the index of the lattice: one point in so many can be reached on a level."""
        return prod(self.lattice[k][k] for k in range(3))

    def headroom(self) -> int:
        """Return the bits that let a whole step go unreduced, or 0 if that gains too little."""
        weights = self.weights.values()
        if not all(w.denominator() == 1 and w >= 0 for w in weights) or sum(weights) > 256:
            return 0
        plain = all(w == 1 for w in weights)
        return 0 if plain and len(weights) <= 4 else int(sum(weights) - 1).bit_length()

    def lazy(self, moduli: list[int]) -> int:
        """Return ``k`` if one reduction a step will do, with ``sum >> k`` as the quotient."""
        spare, least, k = self.headroom(), min(moduli), max(moduli).bit_length()
        fits = spare and k + spare <= 32 and (2**k - least) * (2**spare + 1) <= least
        return k if fits else 0

    def reaches(self, sums: Factored, cell_bytes: int) -> list[int]:
        """Return the bytes read on each side of a row: in each partial sum, and then in a ring."""
        reaches = [0] * (len(sums.partials) + 1)
        for k, terms in [(None, list(sums.weights)), *reversed(list(enumerate(sums.partials)))]:
            for term in terms:
                cells = abs(term.dz) // self.gap + (term.partial < 0)
                reach = _blocks(cells * cell_bytes) + (0 if k is None else reaches[k])
                reaches[term.partial] = max(reaches[term.partial], reach)
        return reaches

    def rings(self, cell_bytes: int) -> tuple[int, int, int, int]:
        """Return the depth of a pass, and the bytes of a margin, a row and a thread's scratch."""
        margin = max(self.reaches(sums, cell_bytes)[-1] for sums in (self.plain, self.factored))
        row = _blocks(self.columns * cell_bytes) + 2 * margin + BLOCK | BLOCK
        ring = self.ring * (self.rows + 2 * self.side) * row
        depth = min(DEPTH, max(CACHE // ring, min(4, self.planes // (8 * self.ring)), 1))
        rows = (1 + len(self.factored.partials)) * row + (depth + 1) * ring
        return depth, margin + BLOCK, row, rows + _blocks(48 * len(self.moves))


class Layout:
    """The programmes of a request with rational weights, each before those that it feeds."""

    def __init__(self, request: Request) -> None:
        self.request = request
        problem, modulus = request.problem, request.modulus or 1
        # Small integer weights are cheap. Otherwise the commonest weight is best made 1.
        weights = [w for _, w in problem.steps.items]
        if not request.modulus and sum(weights) <= 256 * request.unit:
            weights = [request.unit]
        usable = Counter(w for w in weights if gcd(w.numerator(), modulus) == 1)
        self.scale = max(usable, key=usable.__getitem__, default=QQ.one())
        self.summed = [
            k
            for k, r in request.values.items()
            if not problem.diagonal and gcd(r.numerator(), modulus) == 1
        ]
        order, mirrored = self._order()
        programmes = {}
        for size in range(len(self.summed) + 1):
            for forgotten in combinations(self.summed, size):
                axes = tuple(k for k in order if k not in forgotten)
                programme = self._programme(axes, mirrored and not forgotten)
                if programme.cells():
                    programmes[axes] = programme
        alike = mirrored and len(order) == len(self.summed) == 2
        if alike and request.values[0] == request.values[1] and (0,) in programmes:
            # The two programmes on one axis are the same, and only their sum is needed.
            programmes[1,] = programmes[0,]
            programmes[0,].copies = 2
        self.programmes = list(dict.fromkeys(programmes.values()))
        self.cells = request.keys()
        self.grid_cells = self.face_cells = 0
        for programme in self.programmes:
            programme.grid = self.grid_cells
            self.grid_cells += programme.cells()
            if len(programme.axes) < len(order):
                programme.face = self.face_cells
                self.face_cells += prod(programme.sizes)
            taps = list(self._face_taps(programme, programmes))
            if not set(programme.axes) & set(self.summed):
                taps += self._result_taps(programme)
            if programme.mirrored:
                taps += [tap.image() for tap in taps if not tap.diagonal]
                taps = [tap for tap in taps if tap.box[-1][0] <= tap.box[0][1] - tap.strict]
            programme.taps = [tap for tap in taps if all(a <= b for a, b in tap.box)]

    def _goal(self, axis: int) -> Goal:
        return LEAVING if axis in self.summed else self.request.region.goals[axis]

    def _order(self) -> tuple[tuple[int, ...], bool]:
        """Return an order of the axes, and whether the first and the last are symmetric."""
        steps, start = self.request.problem.steps, self.request.problem.start
        weights = dict(steps.items)
        for order in permutations(range(steps.dimension)):
            a, b = order[0], order[-1]
            swap = [{a: b, b: a}.get(k, k) for k in range(steps.dimension)]
            if (
                a < b
                and start[a] == start[b]
                and (self._goal(a).high is None) == (self._goal(b).high is None)
                and all(weights.get(tuple(s[k] for k in swap)) == w for s, w in steps.items)
            ):
                return order, True
        region = self.request.region
        goals = tuple(map(self._goal, range(steps.dimension)))
        box = replace(region, goals=goals).box
        return tuple(sorted(range(len(box)), key=lambda k: box[k][1] - box[k][0])), False

    def _programme(self, axes: tuple[int, ...], mirrored: bool) -> Programme:
        problem, values = self.request.problem, self.request.values
        weights: dict[Vector, Rational] = {}
        for step, weight in problem.steps.items:
            seen = tuple(step[k] for k in axes)
            mark = prod(values[k] ** step[k] for k in self.summed if k not in axes)
            weights[seen] = weights.get(seen, 0) + weight * mark / self.scale
        goals = [self._goal(k) for k in axes]
        if mirrored:
            a, b = goals[0], goals[-1]
            low = None if a.low is None or b.low is None else min(a.low, b.low)
            high = None if a.high is None or b.high is None else max(a.high, b.high)
            goals[0] = goals[-1] = Goal(low, high)
        start = tuple(problem.start[k] for k in axes)
        region = Region(tuple(weights), start, tuple(goals), self.request.last, problem.diagonal)
        return Programme(axes, weights, region, mirrored)

    def _face_taps(
        self, programme: Programme, others: dict[tuple[int, ...], Programme]
    ) -> Iterator[Tap]:
        """Yield taps that hand a point outside the orthant down along its first negative axis."""
        for j, axis in enumerate(programme.axes):
            lower = others.get(programme.axes[:j] + programme.axes[j + 1 :])
            if axis not in self.summed or lower is None:
                continue
            box, strides = list(lower.region.box), _strides(lower.sizes)
            offset = -sum(stride * low for stride, (low, _) in zip(strides, box, strict=True))
            box[:j] = [(max(low, 0), high) for low, high in box[:j]]
            box.insert(j, (programme.region.box[j][0], -1))
            strides.insert(j, 0)
            ratios = [self.request.values[k] if k == axis else QQ.one() for k in programme.axes]
            yield Tap(box, strides, offset, ratios, into=lower)

    def _result_taps(self, programme: Programme) -> Iterator[Tap]:
        request, axes = self.request, programme.axes
        if request.points is not None:
            for cell, point in enumerate(request.points):
                box = [(point[k], point[k]) for k in axes]
                yield Tap(box, [0] * len(axes), cell, [QQ.one()] * len(axes))
            return
        ranges = request.region.box
        box = []
        for k in axes:
            goal, (low, high) = request.region.goals[k], ranges[k]
            box.append((max(low, goal.low or 0), high if goal.high is None else goal.high))
        by_axis = self._key_strides()
        offset = -sum(stride * ranges[k][0] for k, stride in by_axis.items())
        strides = [by_axis.get(k, 0) for k in axes]
        ratios = [request.values.get(k, QQ.one()) for k in axes]
        yield Tap(box, strides, offset, ratios, diagonal=request.problem.diagonal)

    def _key_strides(self) -> dict[int, int]:
        """Return how the coordinates of a key pick a cell of the results."""
        box, free = self.request.region.box, self.request.free
        sizes = {k: box[k][1] - box[k][0] + 1 for k in free}
        if self.request.problem.diagonal and free:
            return {min(free, key=sizes.__getitem__): 1}
        return dict(zip(free, _strides(list(sizes.values())), strict=True))

    def keys(self) -> list[Vector]:
        """Return the key of each cell of the results."""
        request = self.request
        if request.points is not None:
            return list(request.points)
        keys: list[Vector] = [()]
        copies = len(request.free) if request.problem.diagonal else 1
        for k in self._key_strides():
            low, high = request.region.box[k]
            keys = [key + (c,) * copies for key in keys for c in range(low, high + 1)]
        return keys

    def constants(self, programme: Programme, moduli: list[int], word_bytes: int) -> array[int]:
        """Return the numbers that a programme needs, in the order of ``Job`` in ``plan.h``."""
        request, repeats = self.request, max(1, BLOCK // word_bytes // len(moduli))
        marks = [(request.values[k], k) for k in self.summed if k not in programme.axes]
        start = request.problem.start
        seeds = [prod(residue(r, m, start[k]) for r, k in marks) for m in moduli]
        seeds = [seed * programme.copies % m for seed, m in zip(seeds, moduli, strict=True)]
        words = moduli * repeats + seeds * repeats
        for weight in dict.fromkeys(programme.weights.values()):
            factors = [residue(weight, m) for m in moduli]
            words += factors * repeats
            words += [
                (w << 8 * word_bytes) // m for w, m in zip(factors, moduli, strict=True)
            ] * repeats
        for tap in programme.taps:
            for ratio, (low, high) in zip(tap.ratios, tap.box, strict=True):
                if ratio != 1:
                    factors = [residue(ratio, m) for m in moduli]
                    row = [residue(ratio, m, low) for m in moduli]
                    for _ in range(low, high + 1):
                        words += row
                        row = [a * b % m for a, b, m in zip(row, factors, moduli, strict=True)]
        return array("I" if word_bytes == 4 else "Q", words)

    def plan(
        self, programme: Programme, moduli: list[int], lanes: int, word_bytes: int, levels: int
    ) -> array[int]:
        """Return the structures of ``plan.h``, for calls of at most ``levels`` levels."""
        region, gap = programme.region, programme.gap
        bounds = _bounds(region)
        # Unreduced additions cost no more than storing a partial sum would.
        sums = programme.plain if programme.lazy(moduli) else programme.factored
        by_weight = {
            weight: [term for term, w in sums.weights.items() if w == weight]
            for weight in dict.fromkeys(programme.weights.values())
        }
        terms = [term for group in (*by_weight.values(), *sums.partials) for term in group]
        steps = [(place, term) for place, term in enumerate(terms) if term.partial < 0]
        depth, margin, row_bytes, thread_bytes = programme.rings(lanes * word_bytes)
        low, high = zip(*on_three_axes(region.box, (0, 0)), strict=True)
        spread = max(x - z for x, _, z in programme.moves) if programme.mirrored else 0

        fields = [word_bytes, lanes, *low, *high, *on_three_axes(region.start), *programme.moves[0]]
        fields += [entry for row in programme.lattice for entry in row]
        fields += [programme.mirrored, spread, programme.grid, programme.columns]
        fields += [max(-1, programme.face * levels), depth, programme.back, programme.ring]
        fields += [programme.side, margin, row_bytes, thread_bytes, programme.lazy(moduli)]
        fields += [programme.period() > 1, 0, *accumulate(map(len, bounds))]
        fields += [len(steps), len(terms), len(sums.partials), len(by_weight), len(programme.taps)]
        fields += [entry for side in bounds for bound in side for entry in bound]
        for place, (_, dx, dy, dz) in steps:
            fields += [dx, dy, -dz // gap, gap - -dz % gap, place]
        for place, term in enumerate(terms):
            fields += [term.partial, -term.dz // gap, place] * (term.partial >= 0)
        first, reaches = len(sums.weights), programme.reaches(sums, lanes * word_bytes)
        for k, parts in enumerate(sums.partials):
            nested = sums.is_nested(k) and reaches[k] == reaches[k + 1]
            fields += [first, len(parts), reaches[k], nested]
            first += len(parts)
        for weight, end in zip(by_weight, accumulate(map(len, by_weight.values())), strict=True):
            fields += [end, weight != 1]
        word = (2 + 2 * len(by_weight)) * max(BLOCK // word_bytes, lanes)
        for tap in programme.taps:
            tables = []
            for ratio, (a, b) in zip(tap.ratios, tap.box, strict=True):
                tables.append(-1 if ratio == 1 else word)
                word += 0 if ratio == 1 else (b - a + 1) * lanes
            low, high = zip(*on_three_axes(tap.box, (0, 0)), strict=True)
            fields += [*low, *high, *on_three_axes(tap.strides)]
            if tap.into:
                fields += [prod(tap.into.sizes), tap.into.face * levels + tap.offset]
            else:
                fields += [self.cells, tap.offset]
            fields += [*on_three_axes(tables, -1), 0 if tap.into else self.request.first]
            fields += [tap.into is not None, tap.diagonal * len(tap.box), tap.strict]
        return array("q", fields)


def _bounds(region: Region) -> list[list[tuple[int, int, int, int]]]:
    """Return the lower and the upper bounds of each of the core's axes, given those before it."""
    sides: list[list[tuple[int, int, int, int]]] = [[] for _ in range(6)]
    for form, constant, rate in region.inequalities():
        u = on_three_axes(form)
        axis = max(k for k in range(3) if u[k])
        factor = 2 // abs(u[axis])
        per_x, per_y = (u[k] * factor * (k < axis) for k in range(2))
        sides[2 * axis + (u[axis] > 0)].append((constant * factor, rate * factor, per_x, per_y))
    return sides
