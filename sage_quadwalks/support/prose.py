"""Sentences with mathematics in them, rendered as plain text or as LaTeX."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from sage.misc.latex import latex

_ESCAPES = str.maketrans(
    {
        **{c: "\\" + c for c in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def escape_latex(text: str) -> str:
    """Return LaTeX that typesets ``text`` as it stands."""
    return text.translate(_ESCAPES)


@dataclass(frozen=True)
class Math:
    """A formula with its own spelling in plain text and in LaTeX."""

    text: str
    tex: str

    def __str__(self) -> str:
        return self.text

    def _latex_(self) -> str:
        return self.tex


def as_math(value: object) -> Math:
    """Return both spellings of a Sage object."""
    if isinstance(value, _Template):
        return Math(value.text, value.tex)
    return value if isinstance(value, Math) else Math(str(value), str(latex(value)))


class _Template(Math):
    """A formula that is spelt when it is first shown: most proofs never are."""

    def __init__(self, text: str, tex: str, values: tuple[object, ...]) -> None:
        self._text, self._tex, self._values = text, tex, values

    @cached_property
    def text(self) -> str:  # type: ignore[override]
        return self._text % tuple(map(str, self._values))

    @cached_property
    def tex(self) -> str:  # type: ignore[override]
        return self._tex % tuple(str(latex(v)) for v in self._values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Math) and as_math(self) == as_math(other)

    __hash__ = Math.__hash__

    def __reduce__(self) -> tuple[object, ...]:
        return Math, (self.text, self.tex)


def formula(text: str, tex: str, *values: object) -> Math:
    """Return a formula from two templates, in which each ``%s`` stands for one of ``values``.

    They are spelt when the formula is first shown, so they must not be changed afterwards.
    """
    return _Template(text, tex, values)


class Prose:
    """A sentence in which each ``{}`` stands for one of ``values``.

    A ``str`` value is text, a ``Prose`` is inserted, and anything else is mathematics. Values
    are rendered on demand, so a large polynomial costs nothing until it is shown.
    """

    def __init__(self, template: str, *values: object) -> None:
        words = template.split("{}")
        if len(words) != len(values) + 1:
            raise IndexError(f"{len(values)} values for the template {template!r}")
        self._parts: list[object] = [words[0]]
        for value, word in zip(values, words[1:], strict=True):
            self._parts += [*(value._parts if isinstance(value, Prose) else [value]), word]

    def parts(self) -> list[object]:
        """Return the pieces in order: ``str`` for text, other objects for mathematics."""
        return [part for part in self._parts if not isinstance(part, str) or part]

    def written_out(self) -> Prose:
        """Return the same sentence, with formulas in place of Sage's objects."""
        parts = [part if isinstance(part, str) else as_math(part) for part in self.parts()]
        return Prose("{}" * len(parts), *parts)

    def text(self) -> str:
        """Return the sentence as plain text."""
        return "".join(map(str, self._parts))

    __str__ = __repr__ = text
