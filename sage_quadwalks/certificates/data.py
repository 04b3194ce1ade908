"""Sage objects as JSON data, and strict readers for the way back. Nothing is evaluated.

A rational is the text ``"-3/4"``. A polynomial is a list of terms, each its exponents followed
by its coefficient; the kind of certificate fixes the variables. Every value has one spelling.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..steps import At, Axis, Form, Free, Problem, Value, Vector
from ..support import limits
from ..support.errors import CertificateError, CheckRefusedError, InputError, InputTypeError, quoted
from ..support.sage_types import Json, Rational, RationalFunction, Ring, RingElement

_Choice = TypeVar("_Choice")
_RATIONAL = re.compile(r"(0|-?[1-9][0-9]*)(?:/([1-9][0-9]*))?")


def require(condition: object, failure: str) -> None:
    """Reject the certificate with the message ``failure`` unless ``condition`` holds."""
    if not condition:
        raise CertificateError(failure)


def require_small(condition: object, failure: str) -> None:
    """Refuse to check the certificate, as too costly, unless ``condition`` holds."""
    if not condition:
        raise CheckRefusedError(failure)


def fields(data: object, what: str, *keys: str) -> list[Any]:
    """Return the values of an object that has exactly the given ``keys``."""
    if not isinstance(data, dict):
        raise CertificateError(f"{what} must be an object with keys {', '.join(keys)}")
    for key in keys:
        require(key in data, f"{what} lacks the key {key!r}")
    for key in data:
        require(key in keys, f"{what} has the unexpected key {quoted(key)}")
    return [data[key] for key in keys]


def read_list(data: object, what: str, length: int | None = None) -> list[Any]:
    """Return a list, which must have the given ``length`` if there is one."""
    if not isinstance(data, list):
        raise CertificateError(f"{what} must be a list")
    require(length in (None, len(data)), f"{what} must have {length} entries")
    return data


def read_choice(data: object, what: str, *choices: _Choice) -> _Choice:
    """Return ``data``, which must be one of ``choices`` and have its type."""
    for choice in choices:
        if type(data) is type(choice) and data == choice:
            return choice
    raise CertificateError(f"{what} must be one of {', '.join(map(repr, choices))}")


def read_integer(data: object, what: str, low: int = 0, high: int = limits.DEGREE) -> int:
    """Return an integer from ``low`` to ``high``."""
    if type(data) is not int or not low <= data <= high:
        raise CertificateError(f"{what} must be an integer from {low} to {high}")
    return data


def write_rational(value: RingElement | int) -> str:
    """Return the data of a rational number."""
    return str(QQ(value))


def read_rational(data: object, what: str) -> Rational:
    """Return the rational number that ``data`` spells in lowest terms."""
    match = _RATIONAL.fullmatch(data) if isinstance(data, str) else None
    if match is None:
        raise CertificateError(f'{what} must be a rational number written like "-3/4"')
    if match[2] is None:
        return QQ(ZZ(match[1]))
    denominator = ZZ(match[2])
    value = ZZ(match[1]) / denominator
    require(value.denominator() == denominator != 1, f"{what} must be in lowest terms")
    return value


def write_polynomial(polynomial: RingElement) -> list[list[int | str]]:
    """Return the data of a polynomial or Laurent polynomial over the rationals."""
    return sorted(
        [*map(int, key if isinstance(key, Iterable) else [key]), write_rational(c)]
        for key, c in polynomial.dict().items()
    )


def read_polynomial(
    data: object, what: str, ring: Ring, degree: int = limits.DEGREE, laurent: bool = False
) -> Any:  # a Polynomial, MPolynomial or LaurentPolynomial, as ``ring`` has it
    """Return an element of ``ring``, with exponents at most ``degree`` in absolute value."""
    rows = read_list(data, what)
    require(len(rows) <= limits.TERMS, f"{what} has too many terms")
    size, low = ring.ngens(), -degree if laurent else 0
    term_name, exponent_name = f"a term of {what}", f"an exponent of {what}"
    terms = {}
    for term in rows:
        *exponents, coefficient = read_list(term, term_name, size + 1)
        key = tuple(read_integer(e, exponent_name, low, degree) for e in exponents)
        require(key not in terms and coefficient != "0", f"{what} has a zero or repeated term")
        terms[key] = read_rational(coefficient, term_name)
    univariate = not hasattr(ring, "term_order")
    return ring({key[0]: c for key, c in terms.items()} if univariate else terms)


def write_fraction(fraction: RingElement) -> dict[str, Json]:
    """Return the data of a rational function."""
    return {
        "numerator": write_polynomial(fraction.numerator()),
        "denominator": write_polynomial(fraction.denominator()),
    }


def read_fraction(
    data: object, what: str, ring: Ring, degree: int = limits.DEGREE
) -> RationalFunction:
    """Return an element of the fraction field of ``ring``."""
    numerator, denominator = (
        read_polynomial(part, what, ring, degree)
        for part in fields(data, what, "numerator", "denominator")
    )
    require(denominator, f"{what} has the denominator zero")
    return ring.fraction_field()(numerator) / denominator


def write_model(problem: Problem) -> dict[str, Json]:
    """Return the data of the steps and the start."""
    problem.steps.require_rational("a certificate")
    steps: list[Json] = [
        [*vector, write_rational(weight)] for vector, weight in problem.steps.items
    ]
    data: dict[str, Json] = {"steps": steps, "start": list(problem.start)}
    if problem.region is not None:
        data["region"] = [[*wall.coefficients, wall.constant] for wall in problem.region]
    return data


def _optional(data: object, key: str) -> tuple[object, list[object]]:
    """Return an object without a key that it may lack, and the list of that key's one value."""
    if not isinstance(data, dict) or key not in data:
        return data, []
    return {k: value for k, value in data.items() if k != key}, [data[key]]


def _read_wall(row: object, start: Vector) -> Form:
    *entries, last = read_list(row, "a wall", len(start) + 1)
    size, far = limits.STEP_SIZE, limits.COORDINATE
    coefficients = tuple(read_integer(c, "a coefficient of a wall", -size, size) for c in entries)
    wall = Form(coefficients, read_integer(last, "the constant of a wall", -far, far))
    require(any(coefficients), "a wall has no direction")
    require(wall.at(start) >= 0, "the start lies outside the region")
    return wall


def read_model(data: object) -> Problem:
    """Return the problem of the complete series of a model."""
    data, region = _optional(data, "region")
    rows, start = fields(data, "the model", "steps", "start")
    lowest = -limits.COORDINATE if region else 0
    point = [
        read_integer(c, "a coordinate of the start", lowest, limits.COORDINATE)
        for c in read_list(start, "the start")
    ]
    steps = {}
    for row in read_list(rows, "the steps"):
        *coordinates, weight = read_list(row, "a step", len(point) + 1)
        vector = tuple(
            read_integer(c, "a coordinate of a step", -limits.STEP_SIZE, limits.STEP_SIZE)
            for c in coordinates
        )
        require(vector not in steps and weight != "0", "a step is repeated or has weight zero")
        steps[vector] = read_rational(weight, "a weight")
    try:
        model = Problem.read(steps, point, "" if region else None)
    except (InputError, InputTypeError) as error:
        raise CertificateError(f"the model is not valid: {error}") from None
    if not region:
        return model
    walls = read_list(region[0], "the region")
    require(len(walls) <= limits.WALLS, f"the region has more than {limits.WALLS} walls")
    forms = tuple(_read_wall(row, model.start) for row in walls)
    require(len(set(forms)) == len(forms), "a wall is repeated")
    return replace(model, region=forms)


def write_series(problem: Problem) -> dict[str, Json]:
    """Return the data of the ending: per axis ``null`` (free), a value, or a position."""

    def axis_data(axis: Axis) -> str | int | None:
        if isinstance(axis, Value):
            return write_rational(axis.value)
        return axis.position if isinstance(axis, At) else None

    data: dict[str, Json] = {
        "axes": [axis_data(axis) for axis in problem.axes],
        "diagonal": problem.diagonal,
    }
    return data if problem.stride == (1, 0) else {**data, "every": list(problem.stride)}


def read_series(data: object, model: Problem) -> Problem:
    """Return the problem of ``model`` with the ending that ``data`` describes."""
    data, every = _optional(data, "every")
    entries, diagonal = fields(data, "the series", "axes", "diagonal")
    model, lowest = model.unstrided(), 0 if model.region is None else -limits.COORDINATE
    for pair in every:
        step, first = read_list(pair, "the stride", 2)
        model = model.every(
            read_integer(step, "the stride", 1, limits.STRIDE),
            read_integer(first, "the first length", 0, limits.STRIDE),
        )
        require(model.stride != (1, 0), "a series of every length has no stride")
    axes: list[Axis] = []
    for entry in read_list(entries, "the axes of the series", len(model.axes)):
        if isinstance(entry, str):
            require(entry != "0", "the value 0 is written as the position 0")
            require(len(entry) <= 2 * limits.NUMBER_DIGITS + 2, "a value has too many digits")
            axes.append(Value(read_rational(entry, "the value of a variable")))
        elif entry is None:
            axes.append(Free())
        else:
            axes.append(
                At(read_integer(entry, "a coordinate of the end", lowest, limits.COORDINATE))
            )
    if read_choice(diagonal, "diagonal", False, True):
        require(not any(isinstance(a, At) for a in axes), "a diagonal has no fixed coordinate")
        require(len(axes) > 1, "a half-line has no diagonal")
    return model.with_axes(*axes, diagonal=diagonal)
