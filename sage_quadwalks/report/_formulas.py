"""Formulas as a reader wants them: factored, cut where they are huge, and able to break lines."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sage.arith.misc import gcd
from sage.misc.latex import latex
from sage.rings.rational_field import QQ

from ..support.prose import Math, as_math
from ..support.sage_types import (
    DifferentialOperator,
    MPolynomial,
    Polynomial,
    Rational,
    RecurrenceOperator,
    RingElement,
)

#: The characters of plain text beyond which a formula is abridged.
LONGEST = 640
#: The letters that fit on a line of LaTeX. A fraction cannot break, so it must not be wider.
_LINE = 66
#: The characters of a factor that is kept in an abridged formula.
_WIDEST_FACTOR = 40
_LONG_NUMBER = re.compile(r"(?<![0-9])([0-9]{10})[0-9]{31,}")
_TEX_TOKEN = re.compile(r"\\(?:begin|end|left|right)(?![a-z])|\\.|[{}]| [-+=] |,(?:\\?[ ,])")


@dataclass(frozen=True)
class Abridged(Math):
    """A formula with a ``brief`` form, for when it is too long to show."""

    brief: Math


def fitted(value: object) -> Math:
    """Return ``value`` as it is shown to a reader: abridged if it is long."""
    text = _LONG_NUMBER.sub(lambda m: f"{m[1]}...({len(m[0])} digits)", str(value))
    if len(text) > LONGEST * (1 + text.count("\n")):
        if isinstance(value, Abridged):
            return fitted(value.brief)
        words = f"[a formula of {len(str(value))} characters]"
        return Math(words, rf"\text{{{words}}}")
    digits = r"\ldots\text{(%d digits)}"
    return Math(text, _LONG_NUMBER.sub(lambda m: m[1] + digits % len(m[0]), str(latex(value))))


def _width(tex: str) -> float:
    """Return about how many letters would fill the width of LaTeX mathematics."""
    return len(re.sub(r"\\[a-z]+|\\.|[{}^_ ]", "", tex)) + 1.4 * len(re.findall(" [-+] ", tex))


def _group_end(tex: str, start: int) -> int:
    """Return the index after the brace that closes the one at ``start``."""
    depth = 0
    for token in re.compile(r"\\.|[{}]").finditer(tex, start):
        depth += (token[0] == "{") - (token[0] == "}")
        if not depth:
            return token.end()
    return len(tex)


def _without_wide_fractions(tex: str) -> str:
    before, found, rest = tex.partition(r"\frac{")
    while found:
        rest = "{" + rest
        middle = _group_end(rest, 0)
        end = _group_end(rest, middle)
        if max(_width(rest[:middle]), _width(rest[middle:end])) > _LINE:
            rest = f"({rest[1 : middle - 1]})\\,/\\,({rest[middle + 1 : end - 1]}){rest[end:]}"
        else:
            before += r"\frac"
        words, found, rest = rest.partition(r"\frac{")
        before += words
    return before


def pieces(tex: str) -> list[str]:
    """Cut LaTeX mathematics at the signs and commas where a line may break."""
    tex = _without_wide_fractions(tex)
    if r"\begin" not in tex and (r"\frac" not in tex or _width(tex) > 2 * _LINE):
        tex = re.sub(r"\\(?:left|right)(?=[()])", "", tex)
        tex = re.sub(r"(?<![\^_}a-zA-Z])\{(\([^()]*\))\}", r"\1", tex)
        tex = re.sub(r"\((?:[^(){}]|\{[0-9]+\}){1,30}\)", r"{\g<0>}", tex)
    cuts, depth = [0], 0
    for token in _TEX_TOKEN.finditer(tex):
        depth += (token[0] in ("{", r"\left", r"\begin")) - (token[0] in ("}", r"\right", r"\end"))
        if not depth and token[0][0] in " ," and token.start() - cuts[-1] > 12:
            cuts.append(token.end())
    return [tex[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=True)]


def joined(separator: str, parts: Iterable[object], tex: str | None = None) -> Math:
    """Return the formulas ``parts`` with a separator between them."""
    formulas = list(map(as_math, parts))
    return Math(
        separator.join(f.text for f in formulas), (tex or separator).join(f.tex for f in formulas)
    )


def equality(left: object, right: object) -> Math:
    """Return ``left = right``, in which a long right side can be left out."""
    whole = joined(" = ", [left, right])
    return Abridged(whole.text, whole.tex, joined(" = ", [left, fitted(right)]))


def listed(parts: Sequence[object], endless: bool = False) -> Math:
    """Return a list with commas, of which the brief form keeps the first entries."""
    dots = [Math("...", r"\ldots")]
    whole = joined(", ", [*parts, *dots * endless], r",\ ")
    size, kept = 0, []
    for part in map(fitted, parts):
        size += len(part.text) + 2
        if size > LONGEST - 3:
            break
        kept.append(part)
    return Abridged(whole.text, whole.tex, joined(", ", kept + dots, r",\ "))


def bracketed(formula: Math) -> Math:
    """Return the formula in brackets that do not stretch, so that it can break."""
    return Math(f"({formula.text})", f"({formula.tex})")


def _product(polynomial: RingElement) -> tuple[Rational, list[Math]]:
    """Return a rational number and factors with integer coefficients, if that is no longer."""
    plain = as_math(polynomial)
    if polynomial in QQ:
        return QQ(polynomial), []
    if len(plain.text) > 30 * LONGEST or polynomial.base_ring() is not QQ:
        return QQ(1), [bracketed(plain)]
    factors, rest = [], polynomial
    for factor, power in sorted(polynomial.factor(), key=lambda f: (len(str(f[0])), str(f[0]))):
        factor /= gcd(factor.coefficients()) * (-1 if str(factor).startswith("-") else 1)
        rest //= factor**power
        shown = as_math(factor) if len(factor.dict()) == 1 else bracketed(as_math(factor))
        if power > 1:
            shown = Math(f"{shown.text}^{power}", f"{shown.tex}^{{{power}}}")
        factors.append(shown)
    if sum(len(factor.text) for factor in factors) > len(plain.text) + 8:
        return QQ(1), [bracketed(plain)]
    return QQ(rest), factors


def _term(number: Rational, *factors: Math) -> Math:
    parts = [*([abs(number)] if abs(number) != 1 else []), *factors] or [1]
    term, sign = joined("*", parts, r"\,"), "-" * bool(number < 0)
    return Math(sign + term.text, sign + term.tex)


def signed_sum(terms: Iterable[Math]) -> Math:
    """Return the sum of formulas, in which a leading minus takes the place of the plus."""
    total = joined(" + ", terms)
    return Math(total.text.replace("+ -", "- "), total.tex.replace("+ -", "- "))


def fraction(value: RingElement) -> Math:
    """Return a rational function, factored where that is shorter."""
    if not value:
        return as_math(0)
    (above, top), (below, bottom) = _product(value.numerator()), _product(value.denominator())
    number = above / below
    sides = []
    for integer, factors in ((abs(number.numerator()), top), (number.denominator(), bottom)):
        sides.append([*([as_math(integer)] if integer != 1 or not factors else []), *factors])
    upper, lower = (joined("*", side, r"\,") for side in sides)
    sign = "-" * bool(number < 0)
    if lower.text == "1":
        return Math(sign + upper.text, sign + upper.tex)
    divisor = bracketed(lower) if len(sides[1]) > 1 else lower
    bare = (re.sub(r"^\(([^()]*)\)$", r"\1", side.tex) for side in (upper, lower))
    return Math(f"{sign}{upper.text}/{divisor.text}", sign + r"\frac{{{}}}{{{}}}".format(*bare))


def point(coordinates: Iterable[RingElement]) -> Math:
    """Return a tuple of rational functions."""
    inside = joined(", ", map(fraction, coordinates))
    tall = r"\frac" in inside.tex and _width(inside.tex) <= _LINE
    return Math(f"({inside.text})", rf"\left({inside.tex}\right)") if tall else bracketed(inside)


def _vanishing(
    coefficients: Sequence[Polynomial | MPolynomial], symbols: Sequence[list[Math]]
) -> Math:
    """Return ``sum c_k s_k = 0``, highest first. The brief form keeps the two ends."""
    pairs = [(*_product(c), s) for c, s in zip(coefficients, symbols, strict=True) if c][::-1]
    terms = [_term(number, *factors, *symbol) for number, factors, symbol in pairs]
    ends = []
    for number, factors, symbol in (pairs[0], pairs[-1]):
        short = [factor for factor in factors if len(factor.text) <= _WIDEST_FACTOR][:6]
        dots = [Math("(...)", r"(\cdots)")] * (short != factors)
        ends.append(_term(number, *short, *dots, *symbol))
    brief = signed_sum([ends[0], Math("...", r"\cdots"), ends[1]] if len(terms) > 1 else ends[:1])
    whole = joined(" = ", [signed_sum(terms), 0])
    return Abridged(whole.text, whole.tex, joined(" = ", [brief, 0]))


def differential_equation(operator: DifferentialOperator) -> Math:
    """Return the equation that an operator in ``Dt`` puts on a function ``F``."""
    names = [
        Math("F" + "'" * k, "F" + "'" * k) if k < 4 else Math(f"F^({k})", f"F^{{({k})}}")
        for k in range(operator.degree() + 1)
    ]
    return _vanishing(operator.list(), [[name] for name in names])


def recurrence_relation(operator: RecurrenceOperator) -> Math:
    """Return the relation that an operator in ``Sn`` puts on a sequence ``a``."""
    indices = [f"n+{k}" if k else "n" for k in range(operator.degree() + 1)]
    return _vanishing(operator.list(), [[Math(f"a({i})", f"a_{{{i}}}")] for i in indices])


def algebraic_equation(polynomial: MPolynomial) -> Math:
    """Return ``P = 0``, collected in the powers of the first variable of ``P``."""
    unknown = polynomial.parent().gen()
    degrees = range(polynomial.degree(unknown) + 1)
    coefficients = [polynomial.coefficient({unknown: k}) for k in degrees]
    return _vanishing(coefficients, [[as_math(unknown**k)] if k else [] for k in degrees])
