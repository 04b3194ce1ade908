"""Find the checker of a kind of certificate and run it.

A checker is the function ``check(model, claim, proof)`` of a registered module. It returns the
:class:`Theorem` that it has established, or raises ``CertificateError`` with the step that fails.

A checker sees only plain problems, unless its module sets ``ANY_SERIES``. A proof of any kind may
instead consist of a ``reduction`` to a simpler series and a lemma of that kind about it.
"""

from __future__ import annotations

import functools
import importlib
import json
from dataclasses import dataclass
from types import ModuleType
from typing import Generic, TypeVar, cast

from ..steps import Problem
from ..support.errors import (
    CertificateError,
    CheckRefusedError,
    QuadwalksError,
    TooLargeError,
    UndecidedError,
)
from ..support.prose import Prose
from .data import fields, read_choice, require

_Fact = TypeVar("_Fact")
_Fact_co = TypeVar("_Fact_co", covariant=True)


@dataclass(frozen=True)
class SeriesFact:
    """The base of the facts that are about one series."""

    problem: Problem


@dataclass(frozen=True)
class Theorem(Generic[_Fact_co]):
    """What a checker has established.

    ``claim`` and ``proof`` are written from the checked objects. ``relies_on`` cites the
    published theorems that were used, those of lemmas included. ``fact`` is the result as
    data, for the methods and for the checkers that use this one as a lemma. Each kind of fact
    has a class of its own.
    """

    claim: Prose
    proof: tuple[Prose, ...]
    relies_on: tuple[str, ...]
    fact: _Fact_co

    def stating(self, fact: type[_Fact]) -> Theorem[_Fact]:
        """Return this theorem, whose fact must be of the given class."""
        if not isinstance(self.fact, fact):
            raise TypeError(f"the theorem states a {type(self.fact).__name__}: no {fact.__name__}")
        return cast("Theorem[_Fact]", self)


_MODULES: dict[str, str] = {}


def register_checker(kind: str, module: str) -> None:
    """Name the module that checks ``kind``. It is imported when it is first needed."""
    _MODULES[kind] = module


def checker_of(kind: str) -> ModuleType:
    """Return the module that checks ``kind``."""
    return importlib.import_module(_MODULES[kind])


def known_kinds() -> tuple[str, ...]:
    """Return the kinds that have a checker."""
    return tuple(sorted(_MODULES))


def body_of(claim: object, proof: object) -> str:
    """Return the one text of a claim and its proof."""
    return json.dumps([claim, proof], sort_keys=True, separators=(",", ":"))


def check(model: Problem, kind: object, claim: object, proof: object) -> Theorem[object]:
    """Run the checker of ``kind`` on the complete problem ``model``."""
    name = read_choice(kind, "the kind", *known_kinds())
    return check_body(model, name, body_of(claim, proof))


# A checker is a function of its data alone, so a lemma that several proofs share is checked once.
@functools.lru_cache(maxsize=64)
def check_body(model: Problem, kind: str, data: str) -> Theorem[object]:
    """Run the checker of a known ``kind`` on a text that :func:`body_of` has written."""
    checker = checker_of(kind)
    claim, proof = json.loads(data)
    try:
        if isinstance(proof, dict) and "reduction" in proof:
            subject = _MODULES["reduction"].rpartition(".")[0]
            return importlib.import_module(f"{subject}.transfer").check(model, kind, claim, proof)
        # Only the data of a series has the key "every", and inside text its quotes are escaped.
        require(
            getattr(checker, "ANY_SERIES", False) or model.is_plain() and '"every":' not in data,
            f"a certificate of the kind {kind} allows no region, zero step or stride",
        )
        return checker.check(model, claim, proof)
    except CertificateError:
        raise
    except (TooLargeError, UndecidedError) as error:
        raise CheckRefusedError(str(error)) from None
    except QuadwalksError as error:
        raise CertificateError(str(error)) from None
    except ZeroDivisionError:
        raise CertificateError("a step of the proof divides by zero") from None
    except OverflowError:
        raise CheckRefusedError("a step of the proof needs too high a power") from None


def check_lemma(model: Problem, data: object, fact: type[_Fact], *allowed: str) -> Theorem[_Fact]:
    """Check a certificate inside a proof, which must be of one of the ``allowed`` kinds."""
    kind, claim, proof = fields(data, "a lemma", "kind", "claim", "proof")
    require(kind in allowed, f"a lemma of the kind {' or '.join(allowed)} is needed here")
    return check(model.complete(), kind, claim, proof).stating(fact)


def forget_checks() -> None:
    """Empty the memory of checks, so that a benchmark measures them."""
    check_body.cache_clear()
