"""Factor the step polynomial, so that a level takes fewer additions.

If a sum of a few rows occurs at several shifts along the row, it is formed once, as a partial sum.
The king's steps are ``(y + 1/y) W + V``, with ``V = x + 1/x`` and ``W = V + 1``: four additions
instead of seven.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from ..support.sage_types import Rational

#: Past this number of steps, the search would cost more than a short count.
_MOST_STEPS = 64


class Term(NamedTuple):
    """A row of the last level, or else a partial sum, moved by ``dz`` along the row."""

    partial: int  # its index, or -1
    dx: int
    dy: int
    dz: int

    def moved(self, distance: int) -> Term:
        return self._replace(dz=self.dz + distance)


@dataclass
class Factored:
    """Weighted terms, and the partial sums that they use, each made from earlier ones."""

    weights: dict[Term, Rational]
    partials: list[list[Term]]

    def is_nested(self, k: int) -> bool:
        """Return whether a partial sum is a pair, and the next one an earlier term plus that."""
        match self.partials[k : k + 2]:
            case [[_, _], [other, last]]:
                return other.partial < k and last == Term(k, 0, 0, 0)
        return False


def _commonest_pair(weights: dict[Term, Rational]) -> list[tuple[Term, Term]]:
    """Return the most disjoint pairs of equal weight that are translates of one another."""
    translates: dict[tuple[Term, Term], list[tuple[Term, Term]]] = {}
    for a, b in combinations(sorted(weights), 2):
        if weights[a] == weights[b]:
            pairs = translates.setdefault((a.moved(-a.dz), b.moved(-a.dz)), [])
            if not any(a in pair or b in pair for pair in pairs):
                pairs.append((a, b))
    # Among equals, terms at the same shift have the same alignment.
    return max(translates.values(), key=lambda p: (len(p), p[0][0].dz == p[0][1].dz), default=[])


@lru_cache(maxsize=256)
def factored(steps: tuple[tuple[Term, Rational], ...], gap: int) -> Factored:
    """Take out common pairs greedily. The cells of a row are ``gap`` apart."""
    weights = dict(steps)
    partials: list[list[Term]] = []
    while len(weights) <= _MOST_STEPS and len(pairs := _commonest_pair(weights)) > 1:
        parts = [term.moved(-(pairs[0][0].dz // gap * gap)) for term in pairs[0]]
        for a, b in pairs:
            del weights[b]
            weights[Term(len(partials), 0, 0, a.dz - parts[0].dz)] = weights.pop(a)
        last = next((term for term in parts if term.partial == len(partials) - 1 >= 0), None)
        users = [term for term in (*weights, *parts) if last and term.partial == last.partial]
        if last and len(users) == 1:  # nothing else uses the last sum, so this one replaces it
            parts.remove(last)
            parts += [term.moved(last.dz) for term in partials.pop()]
            renamed = {len(partials) + 1: len(partials)}
            weights = {
                t._replace(partial=renamed.get(t.partial, t.partial)): w for t, w in weights.items()
            }
        partials.append(parts)
    return Factored(weights, partials)
