"""The first half of a report: the model, its counts, its functional equation and its group."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sage.misc.unknown import Unknown
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import counting
from ..certificates import Certificate, fact_of, theorem_of
from ..checkers.nature.decoupling import identity
from ..checkers.reductions.reduction import Reduction
from ..kernel.blocks import monomial, space_ring
from ..methods.orbit_sum.section_free import as_sections
from ..methods.reductions.moves import reductions
from ..model import WalkModel
from ..series import WalkSeries
from ..steps import VARIABLES, Problem
from ..support.defaults import BOUND
from ..support.errors import NotDefinedError
from ..support.prose import Math, Prose
from ..support.rings import polynomials
from ..support.sage_types import Infinite, Integer, Json, RingElement, UnknownType
from ._document import PROVED, UNKNOWN, Question, Statement
from ._formulas import (
    Abridged,
    as_math,
    bracketed,
    equality,
    fraction,
    joined,
    listed,
    point,
    signed_sum,
)

_REGIONS = {1: "on the half-line", 2: "in the quarter plane", 3: "in the octant"}
_TERMS = 13
ORBIT_SUM = Math("OS", r"\mathrm{OS}")


def title(model: WalkModel) -> str:
    """Return the heading of the report."""
    problem, name = model._problem, model.name()
    if name:
        words = name.replace("-", " ").replace("gouyou beauchamps", "Gouyou-Beauchamps")
        words = words.replace("kreweras", "Kreweras")
        heading = f"{words[0].upper()}{words[1:]} walks"
    elif len(str(problem.steps)) > 60:
        heading = f"Walks with a set of {len(problem.steps)} steps"
    else:
        heading = f"Walks with steps {problem.steps}" if problem.steps else "Walks with no steps"
    heading += f" from ({', '.join(map(str, problem.start))})" * any(problem.start)
    return heading if problem.region is None else f"{heading} {where(problem)}"


def where(problem: Problem) -> str:
    """Return the region in words."""
    if problem.region is None:
        return _REGIONS.get(len(problem.start), "in the orthant")
    return f"in the region {problem.inequalities()}" if problem.region else "on the whole lattice"


def _in_variables(letter: str, model: WalkModel, tex: str | None = None) -> Math:
    arguments = f"({','.join(VARIABLES[: len(model.start())])})"
    return Math(letter + arguments, (tex or letter) + arguments)


def _definitions(model: WalkModel) -> Iterator[Statement]:
    problem = model._problem
    sentence = Prose(
        "The series {} counts the walks from {} that stay {}, by end point and length{}. "
        "The steps{} have the drift {} and the polynomial",
        problem.symbol(),
        point(model.start()) if len(problem.start) > 1 else problem.start[0],
        where(problem),
        "; a walk counts as the product of the weights of its steps" * problem.steps.is_weighted(),
        f" {problem.steps}" if 0 < len(str(problem.steps)) <= 60 else "",
        model.drift(),
    )
    monomials = [_monomial(step, weight) for step, weight in problem.steps.items[::-1]]
    polynomial = joined(" + ", monomials or [0])
    brief = joined(" + ", [*monomials[:4], Math("...", r"\cdots")])
    formula = equality(_in_variables("S", model), Abridged(polynomial.text, polynomial.tex, brief))
    yield Statement("steps", None, sentence, [formula], polynomial.text)
    if place := model.table_row():
        table, row = place
        numbers = [f"{number} ({what})" for what, number in reversed(model.oeis().items())]
        words = f"The model is row {row} of Table {table} in Bousquet-Mélou and Mishna, "
        words += "Walks with small steps in the quarter plane."
        words += f" In the OEIS: {' and '.join(numbers)}." if numbers else ""
        value: Json = {"table": int(table), "row": int(row), "oeis": model.oeis()}
        yield Statement("paper", None, Prose("{}", words), value=value)


def _monomial(step: tuple[int, ...], weight: RingElement) -> Math:
    """Return the term of one step, spelled as a fraction."""
    field = polynomials(*VARIABLES).fraction_field()
    power = field.prod(v**k for v, k in zip(field.gens(), step, strict=False))
    if weight in QQ:
        return fraction(QQ(weight) * power)
    factor = bracketed(as_math(weight)) if " " in str(weight) else weight
    term = joined("*", [factor, fraction(power)], r"\,")
    return Math(term.text.replace("*1/", "/"), term.tex)


def _reductions(model: WalkModel) -> Iterator[Statement]:
    """Yield how the series of all walks comes from that of a simpler model, if it does."""
    for k, certificate in enumerate(reductions(model.walks()._problem), 1):
        simpler = fact_of(certificate, Reduction).simpler.walks()
        sentence = theorem_of(certificate).claim
        yield Statement(f"reduction-{k}", PROVED, sentence, (), simpler, certificate)


def _constraints(model: WalkModel) -> Iterator[Statement]:
    if model._problem.region is not None:
        yield from _reductions(model)
    elif model._problem.steps.is_small_plane():
        kind, reason = model.constraints()
        reason = reason.replace(">= 0", "nonnegative").replace(" always holds", " is automatic")
        words = f"From the origin, this is a {kind} model: {reason}."
        words += " It is singular: no step lowers the sum of the coordinates." * model.is_singular()
        yield Statement("class", PROVED, Prose("{}", words), value=kind)
    else:
        count = int(model.dimension())
        words = f"From the origin, the true dimension is {count}: "
        words += "that many constraints imply the others."
        yield Statement("dimension", PROVED, Prose(words), value=count)
        yield from _reductions(model)


def model_questions(model: WalkModel) -> Iterator[Question]:
    """Yield the questions about the steps themselves."""
    yield Question("steps", Prose("The steps"), partial(_definitions, model))
    yield Question("class", Prose("The constraints"), partial(_constraints, model))


def _counts(key: str, words: str, series: WalkSeries) -> Iterator[Statement]:
    problem, terms = series._problem, 6 if series._problem.steps.is_symbolic() else _TERMS
    while terms > 3 and counting.estimate_seconds(problem, terms) > 0.5:
        terms -= 1
    counts = series.coefficients(terms)
    sentence = Prose("{} are counted by {}, with the coefficients", words, problem.symbol())
    value = list(map(str, counts))
    yield Statement(f"{key}-counts", PROVED, sentence, [listed(counts, endless=True)], value)


def _expansion(model: WalkModel) -> Iterator[Statement]:
    series = model.generating_function()
    expansion = series.series(2)
    for terms in range(3, 6):
        if len(str(expansion)) > 70:
            break
        expansion, shorter = series.series(terms), expansion
        if len(str(expansion)) > 200:
            expansion = shorter
            break
    formula = equality(series._problem.symbol(), expansion)
    yield Statement("expansion", PROVED, Prose("The series begins"), [formula], str(expansion))


def count_questions(model: WalkModel) -> Iterator[Question]:
    """Yield the questions about the first counts."""
    yield Question("expansion", Prose("The first terms"), partial(_expansion, model))
    for key, words, series in (
        ("walks", "All walks", model.walks()),
        ("excursions", "The excursions, which end where they start,", model.excursions()),
    ):
        subject = Prose("The coefficients of {}", series._problem.symbol())
        yield Question(f"{key}-counts", subject, partial(_counts, key, words, series))


def _functional_equation(model: WalkModel) -> Iterator[Statement]:
    equation = model.functional_equation()
    kernel = equality(_in_variables("K", model), Math("1 - t*S", "1 - tS"))
    sentence = Prose("With the kernel {}, removing the last step of a walk gives", kernel)
    yield Statement("functional-equation", PROVED, sentence, [equation], str(equation))


def equation_questions(model: WalkModel) -> Iterator[Question]:
    """Yield the question of the functional equation."""
    subject = Prose("The functional equation")
    if model._problem.region is None:
        yield Question("functional-equation", subject, partial(_functional_equation, model))


def _size(
    key: str,
    name: str,
    finite: str,
    answer: tuple[Integer | Infinite | UnknownType, Certificate | None],
) -> Statement:
    size, certificate = answer
    if size is Unknown:
        words = f"The {name} has more than {BOUND} elements, and is not proved infinite."
        return Statement(key, UNKNOWN, Prose(words))
    words = f"The {name} is infinite." if size is Infinity else f"The {name} {finite % size}."
    return Statement(key, PROVED, Prose(words), (), order_data(size), certificate)


def order_data(order: object) -> int | str:
    """Return the order of a group as JSON data."""
    return "infinite" if order is Infinity else int(ZZ(order))


def _group(model: WalkModel) -> Iterator[Statement]:
    group = model.group()
    names = [(name, f"\\{name}") for name in ("Phi", "Psi", "Lambda", "Gamma", "Delta", "Xi")]
    maps = [
        equality(_in_variables(name, model, tex), point(image))
        for (name, tex), image in zip(names, group.gens(), strict=False)
    ]
    sentence = Prose("The group leaves {} unchanged. It is generated by", Math("S", "S"))
    yield Statement("group-generators", None, sentence, maps, [m.text for m in maps])
    yield _size("group-order", "group", "has order %s", group.order(certificate=True))
    if group.is_finite() is not True:
        return
    orbit = list(map(point, group.orbit()))
    sentence = Prose("The orbit of {} is", orbit[0])
    yield Statement("orbit", PROVED, sentence, [listed(orbit)], [p.text for p in orbit])
    field = group.orbit()[0][0].parent()
    start = field.prod(v ** (c + 1) for v, c in zip(group.orbit()[0], model.start(), strict=True))
    total = fraction(group.orbit_sum())
    sentence = Prose("The orbit sum, which adds the images of {} with their signs, is", start)
    yield Statement("orbit-sum", PROVED, sentence, [equality(ORBIT_SUM, total)], total.text)


def _orbit(model: WalkModel) -> Iterator[Statement]:
    answer = model.orbit().cardinality(certificate=True)
    yield _size("orbit-size", "orbit, which replaces the group,", "has %s pairs", answer)
    problem = model._problem
    if problem.is_plain() and answer[0] in ZZ and (terms := as_sections(problem)):
        sentence = Prose(
            "The orbit sum is zero, as for Kreweras' steps. Since {} is constant on the orbit, "
            "whatever cancels the unknown series of one variable also cancels each term of",
            Math("S", "S"),
        )
        total = equality(monomial(space_ring(2), problem.start), signed_sum(map(fraction, terms)))
        yield Statement("orbit-sum", PROVED, sentence, [total], "0")


def _curve(model: WalkModel) -> Iterator[Statement]:
    try:
        curve = model.kernel_curve()
    except NotDefinedError:  # the group is not defined either, and has said why
        return
    genus = int(curve.genus())
    sentence = Prose("The curve {} has genus {}.", Math("K = 0", "K = 0"), genus)
    yield Statement("genus", PROVED, sentence, value=genus)
    if not genus or model.group().is_finite():
        return
    pair, certificate = model.decoupling(certificate=True)
    relation = identity(model._problem.start)
    if pair is None:
        sentence = Prose("No rational functions satisfy {} on that curve.", relation)
        yield Statement("decoupling", PROVED, sentence, (), False, certificate)
        return
    sides = [equality(Math(n, n), fraction(f)) for n, f in zip(("F(x)", "G(y)"), pair, strict=True)]
    sentence = Prose("On that curve {}, where", relation)
    yield Statement("decoupling", PROVED, sentence, sides, list(map(str, pair)), certificate)


def group_questions(model: WalkModel) -> Iterator[Question]:
    """Yield the questions about the group, or about the orbit that replaces it."""
    if model._problem.region is not None:  # they would be answered in other coordinates
        return
    steps, lazy = model._problem.steps.moving(), model._problem.steps.is_lazy()
    if steps.is_small() or steps.dimension != 2:
        yield Question("group", Prose("The group"), partial(_group, model))
    else:
        yield Question("orbit-size", Prose("The orbit"), partial(_orbit, model))
    if steps.is_small_plane() and not steps.is_symbolic() and not lazy:
        yield Question("curve", Prose("The kernel curve"), partial(_curve, model))
