"""Closed formulas of real numbers, which print, typeset and evaluate without the symbolic ring.

A *term* is a rational, or a tuple that starts with an operation: ``("+", a, b, ...)``,
``("*", a, b, ...)``, ``("/", a, b)``, ``("^", a, b)``, ``("pi",)``, a function such as
``("cos", a)``, ``("root", coefficients, rank)``, or ``("name", text, tex, a)`` for an abbreviation.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence
from math import prod
from typing import Any, TypeAlias

from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from ..support.optional import SymbolicValue
from ..support.prose import Math
from ..support.sage_types import Ball, Number, Rational, Ring, Symbolic
from .exponents import RealValue
from .roots import UNIVARIATE, RealRoot, precisions

Term: TypeAlias = "Rational | tuple[Any, ...]"
_Operation: TypeAlias = Callable[[Ball, Ball], Ball]
_COMMANDS = {"gamma": r"\Gamma", "arccosh": r"\operatorname{arccosh}"}


def algebraic(root: RealRoot) -> Term:
    """Return the term of an algebraic number."""
    polynomial = root.polynomial
    return -polynomial[0] if polynomial.degree() == 1 else ("root", tuple(polynomial), root.rank)


def is_algebraic(term: Term) -> bool:
    """Return whether a term is a rational or a root."""
    return not isinstance(term, tuple) or term[0] == "root"


def _root(term: Term) -> RealRoot:
    if not isinstance(term, tuple):
        return RealRoot.rational(term)
    return RealRoot(UNIVARIATE(list(term[1])), term[2])


def _gather(
    name: str, operation: _Operation, unit: int, terms: Sequence[Term]
) -> tuple[Term, list[Term]]:
    """Return the algebraic operands of a sum or a product as one number, and the other operands."""
    flat = [u for t in terms for u in (t[1:] if isinstance(t, tuple) and t[0] == name else [t])]

    def combine(a: RealRoot, b: RealRoot) -> RealRoot:
        polynomial = a.polynomial.composed_op(b.polynomial, operation, algorithm="BFSS")
        return RealRoot.enclosed(polynomial, lambda bits: operation(a.ball(bits), b.ball(bits)))

    numbers = (_root(term) for term in flat if is_algebraic(term))
    number = functools.reduce(combine, numbers, RealRoot.rational(unit))
    return algebraic(number), [term for term in flat if not is_algebraic(term)]


def total(*terms: Term) -> Term:
    """Return the term of a sum, with its algebraic numbers and its equal terms added up."""
    number, others = _gather("+", operator.add, 0, terms)
    parts = [product(QQ(others.count(term)), term) for term in dict.fromkeys(others)]
    parts += [number] * (number != 0 or not parts)
    return parts[0] if len(parts) == 1 else ("+", *parts)


def product(*terms: Term) -> Term:
    """Return the term of a product, with its algebraic numbers and its equal factors gathered."""
    if any(not isinstance(term, tuple) and not term for term in terms):
        return QQ(0)
    number, others = _gather("*", operator.mul, 1, terms)
    counts = {term: others.count(term) for term in others}
    parts: list[Term] = [term if k == 1 else ("^", term, QQ(k)) for term, k in counts.items()]
    parts = [number] * (number != 1 or not parts) + parts
    return parts[0] if len(parts) == 1 else ("*", *parts)


def _radicals(root: RealRoot) -> Term | None:
    """Return an irrational number by a square root of a short integer, if it has that form."""
    polynomial = root.polynomial
    if polynomial.degree() > 2 or (square := polynomial.discriminant() / 4).height() > 10**12:
        return None
    free = (square.numerator() * square.denominator()).squarefree_part()
    factor = (2 * root.rank - 1) * (square / free).sqrt()
    radical = ("sqrt", QQ(free)) if factor == 1 else ("*", factor, ("sqrt", QQ(free)))
    return ("+", -polynomial[1] / 2, radical) if polynomial[1] else radical


def _evaluate(term: Term, ring: Ring, root: Callable[[RealRoot], Number]) -> Number:
    if not isinstance(term, tuple):
        return ring(term)
    operation, *arguments = term
    if operation == "root":
        radicals = _radicals(_root(term))
        return _evaluate(radicals, ring, root) if radicals else ring(root(_root(term)))
    if operation == "name":
        return _evaluate(arguments[2], ring, root)
    if operation == "pi":
        return ring.pi()
    first, *others = (_evaluate(argument, ring, root) for argument in arguments)
    if operation in ("+", "*"):
        return sum(others, first) if operation == "+" else prod(others, start=first)
    if operation in ("/", "^"):
        return first / others[0] if operation == "/" else first ** others[0]
    return getattr(first, operation)()


def _spell(term: Term, names: dict[Math, Math], level: int = 0) -> Math:
    """Return a term in brackets if it binds less than ``level``, and note its abbreviations."""
    if not isinstance(term, tuple):
        text, tex = str(term), str(latex(term))
        binding = 3 if term >= 0 and term.denominator() == 1 else 1
    elif term[0] == "root":
        if radicals := _radicals(_root(term)):
            return _spell(radicals, names, level)
        digits = _root(term).math()
        text, tex = digits.text, digits.tex
        binding = 1 if "e" in text or "-" in text else 3  # a power of ten or a sign is a factor
    elif term[0] == "name":
        name = Math(*term[1:3])
        names[name] = _spell(term[3], names)
        return name
    elif term[0] == "pi":
        return Math("pi", r"\pi")
    elif term[0] in ("+", "*"):
        binding = int(term[0] == "*")
        parts = [_spell(part, names, binding) for part in term[1:]]
        text = (" + ", "*")[binding].join(part.text for part in parts).replace("+ -", "- ")
        tex = (" + ", r" \cdot ")[binding].join(part.tex for part in parts).replace("+ -", "- ")
    elif term[0] == "/":
        binding, top, bottom = 1, _spell(term[1], names), _spell(term[2], names)
        text = f"{_spell(term[1], names, 1)}/{_spell(term[2], names, 2)}"
        tex = rf"\frac{{{top.tex}}}{{{bottom.tex}}}"
    elif term[0] == "^":
        binding, base = 2, _spell(term[1], names, 3)
        text = f"{base}^{_spell(term[2], names, 3)}"
        tex = f"{{{base.tex}}}^{{{_spell(term[2], names).tex}}}"
    else:
        binding, inner = 3, _spell(term[1], names)
        command = _COMMANDS.get(term[0], "\\" + term[0])
        text = f"{term[0]}({inner})"
        tex = command + (f"{{{inner.tex}}}" if term[0] == "sqrt" else rf"\left({inner.tex}\right)")
    return Math(text, tex) if binding >= level else Math(f"({text})", rf"\left({tex}\right)")


class Formula(RealValue, SymbolicValue, tag="formula"):
    r"""
    A real number given by a closed formula.

    It is exact: digits that end in dots stand for an algebraic number. It converts to floats,
    intervals, balls and the symbolic ring.

    EXAMPLES::

        sage: from sage_quadwalks import WalkModel
        sage: K, _ = WalkModel("simple").excursions().asymptotics().constants()
        sage: K.formula()
        32/pi
        sage: RealBallField(100)(K.formula())
        [10.18591635788130148920856085...]
    """

    def __init__(self, term: Term) -> None:
        self._term = term

    def _arguments(self) -> tuple[object, ...]:
        return (self._term,)

    def _ball(self, bits: int) -> Ball:
        for more in precisions(bits + 32):
            field = RealBallField(more)
            ball = field(_evaluate(self._term, field, functools.partial(RealRoot.ball, bits=more)))
            if ball.accuracy() >= bits:
                break
        return ball

    def _real_mpfi_(self, field: Ring) -> Ball:
        return field(self._ball(field.precision()))

    _arb_ = _real_mpfi_

    def _symbolic_(self, ring: Ring) -> Symbolic:
        return ring(_evaluate(self._term, ring, RealRoot.algebraic))

    def math(self) -> list[Math]:
        r"""
        Return the formula and then its abbreviations, each in plain text and in LaTeX.

        EXAMPLES::

            sage: from sage_quadwalks import WalkModel
            sage: K, = WalkModel("N E SE SW NW").excursions().asymptotics().constants()
            sage: print(K.formula().math()[1])
            nu = pi/arccos(1/4)
        """
        names: dict[Math, Math] = {}
        whole = _spell(self._term, names)
        return [whole, *(Math(f"{n} = {v}", f"{n.tex} = {v.tex}") for n, v in names.items())]

    def _repr_(self) -> str:
        whole, *names = self.math()
        return whole.text + ", where " * bool(names) + ", ".join(name.text for name in names)

    def _latex_(self) -> str:
        whole, *names = self.math()
        return whole.tex + r"\text{, where }" * bool(names) + r",\ ".join(n.tex for n in names)
