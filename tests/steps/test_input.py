"""Input as people give it: every form of steps, points, formulas and certificate files."""

import copy
import json
import random
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from helpers import DATA
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfr import RR, create_RealNumber

from sage_quadwalks import (
    CertificateError,
    InputError,
    InputTypeError,
    QuadwalksError,
    TooLargeError,
    WalkModel,
    load_certificate,
)
from sage_quadwalks.certificates._certificate import read_certificate
from sage_quadwalks.support import expressions, files, limits

x, y = LaurentPolynomialRing(QQ, "x,y").gens()
X, Y = QQ["x,y"].gens()
VECTORS = [(-1, 0), (0, -1), (1, 1)]
KREWERAS = dict.fromkeys(VECTORS, 1)


def short(value):
    if isinstance(value, set | frozenset):  # parallel workers would print it in other orders
        return "a set"
    return ascii(value)[:40]


def assert_refused(error, cause, function, *arguments, **keywords):
    with pytest.raises(error) as caught:
        function(*arguments, **keywords)
    assert cause in str(caught.value)
    assert "\n" not in str(caught.value) and len(str(caught.value)) < 300


KREWERAS_AS_TEXT = r"""
W S NE
w s Ne
  W ,S;  NE,
{W, S, NE}
['W', 'S', 'NE']
“W” “S” “NE”
W, S and NE
W. S. N.E.
$\{\mathsf{W}, \mathsf{S}, \mathsf{NE}\}$
west south north-east
West, South, North–East
west south northeast
↗ ← ↓
↗←↓
↗️ ⬅️ ⬇️
\nearrow \leftarrow \downarrow
W:1 S : 1.0 NE:2/2 N:0
W:1/2 S NE W:0.5
W:(1/2) S NE W:5e-1
(-1,0) (0,-1) (1,1)
[(−1, 0), (0, −1), (+1, 1)]
{{-1,0},{0,-1},{1,1}}
<-1,0> <0,-1> <1,1>
(-1;0) (0;-1) (1;1)
[[-1.  0.] [ 0. -1.] [ 1.  1.]]
{(-1, 0): 1, (0, -1): 1, (1, 1): 1}
(-1,0) S ↗
1/x + 1/y + x*y
x^-1 + y**(-1) + xy
X^(−1) + Y^{-1} + X Y
x⁻¹ + y⁻¹ + x·y
x̄ + ȳ + xy
\bar x + \bar y + xy
$\bar{x} + \overline{y} + x \cdot y$
\frac{1}{x} + \frac{1}{y} + \left(xy\right)
\overline{xy}(x + y + x^2y^2)
(x + y + (xy)^2)/(x*y)
-x + 1/x + 1/y + xy + x
01001010
kreweras
Kreweras
'kreweras'
""".strip().split("\n")


@pytest.mark.parametrize(
    "steps",
    [
        *KREWERAS_AS_TEXT,
        "\ufeffW\tS\r\nNE\xa0",
        ["W", "S", "north east"],
        {"W", "S", "NE"},
        ("W", (0, -1), "↗"),
        VECTORS,
        set(VECTORS),
        KREWERAS,
        KREWERAS.items(),
        {"W": 1, "south": 1, "(1,1)": 1, "N": 0},
        [("W", 1), ((0, -1), 1), ["NE", 1]],
        [vector(v) for v in VECTORS],
        [vector(QQ, v) for v in VECTORS],
        {vector(v, immutable=True): 1 for v in VECTORS},
        matrix(VECTORS),
        numpy.array(VECTORS),
        numpy.array(VECTORS, dtype=float),
        list(numpy.array(VECTORS, dtype=numpy.int8)),
        numpy.array(["W", "S", "NE"]),
        1 / x + 1 / y + x * y,
        1 / X + 1 / Y + X * Y,
        LaurentPolynomialRing(ZZ, "y,x")(x**-1 + y**-1 + x * y),
        WalkModel("kreweras"),
    ],
    ids=short,
)
def test_each_form_gives_the_same_steps(steps):
    assert WalkModel(steps).steps() == KREWERAS


def test_an_iterator_of_steps():
    assert WalkModel(iter(VECTORS)).steps() == KREWERAS


@pytest.mark.parametrize(
    "name", ["reverse-kreweras", "Reverse Kreweras", "reverse_kreweras", "ReverseKreweras"]
)
def test_names_of_two_words(name):
    assert WalkModel(name) == WalkModel("N E SW")


def test_symbolic_expressions():
    SR = pytest.importorskip("sage.symbolic.ring", reason="no symbolic ring").SR
    u, v, a = SR.var("x y a")
    assert WalkModel(1 / u + 1 / v + u * v).steps() == KREWERAS
    assert WalkModel([vector(SR, step) for step in VECTORS]).steps() == KREWERAS
    assert WalkModel(0.25 * u + (1 + u) / (2 * v)) == WalkModel("E:1/4 S:1/2 SE:1/2")
    expected = WalkModel({"E": QQ["a"].gen(), "N": 2})
    assert WalkModel(a * u + 2 * v) == WalkModel({"E": a, "N": SR(2)}) == expected
    assert_refused(InputError, "no short decimal", WalkModel, (1 / 3) * u + v)
    assert_refused(InputError, "polynomial over QQ", WalkModel, {"E": 1 / a})
    for bad in (u.sqrt(), u.sin(), 1 / (1 + u), SR(2).sqrt() * u, u == v, {"E": SR(2).sqrt()}):
        with pytest.raises(QuadwalksError):
            WalkModel(bad)


@pytest.mark.parametrize(
    "weight",
    [0.1, "0.1", "1/10", " 1 / 10 ", "1e-1", ".10", QQ(1) / 10, Fraction(1, 10), Decimal("0.1")]
    + [create_RealNumber("0.1"), RR(0.1), RDF(0.1), numpy.float32(0.1), AA(1) / 10],
    ids=short,
)
def test_a_short_decimal_is_exact(weight):
    (value,) = WalkModel({"N": weight}).steps().values()
    assert value == QQ(1) / 10 and value.parent() is QQ


def test_a_real_below_the_range_of_floats_is_not_taken_for_zero():
    assert WalkModel({"N": RR("1e-400")}).steps() == {(0, 1): QQ(10) ** -400}


def test_weights_longer_than_python_prints():
    assert WalkModel("N:1" + "0" * 5000) == WalkModel({"N": 10**5000})


def test_dimension_and_parameters():
    a = QQ["a"].gen()
    assert WalkModel("x + 1/(xyz)").steps() == {(1, 0, 0): 1, (-1, -1, -1): 1}
    assert WalkModel("x + 1/x").steps() == {(1, 0): 1, (-1, 0): 1}
    assert WalkModel("x + 1/x", start=(0,)) == WalkModel("(1) (-1)")
    u, v = LaurentPolynomialRing(a.parent(), "x,y").gens()
    assert WalkModel(a * u + v**-1) == WalkModel({"E": a, "S": 1})


@pytest.mark.parametrize(
    "start",
    [(2, 1), [2.0, 1], "2,1", " (2, 1) ", "2 1", "2;1", "{2,1}", vector([2, 1])]
    + [numpy.array([2, 1])],
    ids=short,
)
def test_each_form_of_a_point(start):
    assert WalkModel("king", start=start).start() == (2, 1)
    assert WalkModel("king").walks(end=start) == WalkModel("king").walks(end=(2, 1))


@pytest.mark.parametrize("end", ["any,0", "*,0", "-,0", "(None, 0)", [None, 0]])
def test_an_open_coordinate(end):
    assert WalkModel("simple").walks(end=end).coefficients(5) == [1, 1, 3, 6, 20]


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("W S NEE", "did you mean 'NE'?"),
        ("W S EN", "did you mean 'NE'?"),
        ("nort south", "did you mean 'N'?"),
        ("gesel", "did you mean 'gessel'?"),
        ("reverse kreveras", "did you mean 'reverse-kreweras'?"),
        ("kreweras N", "stands alone"),
        ("left right", "unknown direction 'left'"),
        ("NESW", "separate the directions"),
        ("north east", "ambiguous"),
        ("1/xy + x + y", "ambiguous"),
        ("2N S", "write a weight as N:2"),
        ("N*2 S", "write a weight as N:2"),
        ("N:0,5", "no comma"),
        ("N: S", "must be a number"),
        ("N:1/0", "divides by zero"),
        ("(1,,0)", "is not a step"),
        ("N:-1", "negative weight"),
        ("N:2 N:−1", "negative weight"),
        ("x - y", "negative weight"),
        ("0100101", "8 digits"),
        ("(1,0) (0,0,1)", "2 and 3 coordinates"),
        ("1/(1+x)", "divides by x + 1"),
        ("x + t*y", "unknown variable 't'"),
        ("x^0.5", "integer exponent"),
        ("x + (y", "expected ')'"),
        ("S = x + y", "equals sign"),
        ("__import__('os').getcwd() + x", "cannot read the formula"),
        ("N:0.3333333333333333", "no short decimal"),
        ("0.3333333333333333*x", "no short decimal"),
        ({"N": 1 / 3}, "as a fraction such as 1/3"),
        ({"N": 0.1 + 0.2}, "no short decimal"),
        ({"N": float("nan")}, "must be a number"),
        ({"N": 1 + AA(2).sqrt() / 10**30}, "must be a rational number"),
        ({"N S": 2}, "one step"),
        ({"N": X}, "cannot use the variable x"),
        ([(0.5, 0)], "must be an integer"),
        ([(1, 0, 0, 0, 0, 0, 0)], "1 to 6 coordinates"),
        ([range(10**20)], "1 to 6 coordinates"),
        (QQ["u,v"].gen(), "in x, y and z, not in u, v"),
        (1 / (X + Y), "not a Laurent polynomial"),
    ],
    ids=short,
)
def test_bad_steps_name_their_cause(steps, cause):
    assert_refused(InputError, cause, WalkModel, steps)


@pytest.mark.parametrize(
    "steps",
    [None, 1001010, b"N", (1, 0), [{0, 1}], [{0: 1, 1: 0}], [(True, False)], [ZZ], dict]
    + [{"N": None}, {"N": 1j}, {"N": GF(5)(2)}, [vector(GF(3), [1, 2])], numpy.array("N")],
    ids=short,
)
def test_steps_of_a_wrong_type(steps):
    assert_refused(InputTypeError, "not", WalkModel, steps)


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ((-1, 0), "outside the quadrant"),
        ("−1,0", "outside the quadrant"),
        ((1,), "needs 2"),
        ((1, 0, 0), "needs 2"),
        ((None, 1), "needs 2"),
        ((0.5, 0), "must be an integer"),
        ({1, 0}, "a point such as"),
        ({0: 1, 1: 0}, "a point such as"),
        ((10**30, 0), "limit"),
    ],
    ids=short,
)
def test_bad_starts(start, cause):
    assert_refused(QuadwalksError, cause, WalkModel, "king", start=start)


def test_bad_lengths():
    series = WalkModel("king").walks()
    assert_refused(InputError, "negative", series.coefficients, -1)
    assert_refused(InputError, "integer", series.coefficients, 2.5)
    assert_refused(InputTypeError, "integer", series.coefficients, None)
    assert_refused(TooLargeError, "memory", series.coefficients, 10**12)


@pytest.mark.parametrize(
    "steps",
    [
        "N " * limits.STEP_TEXT,
        "(" * 60 + "x" + ")" * 60,
        "\\frac" * 5000 + "x",
        "x^10001",
        "x^" + "9" * 5000,
        "((x^100)^100)^100",
        "x * ((9^9999)^9999)^9999",
        "(1+x+y+z)^200",
        "(x+y)^10000",
        "+".join(["((1+x+y)^30)^0"] * 5000),
        "N:1e999999999",
        "N:" + "9" * 30000,
        "(1001,0)",
        {"N": ZZ(10) ** 20000},
        ZZ,
    ],
    ids=short,
)
def test_limits_on_steps(steps):
    assert_refused(TooLargeError, "", WalkModel, steps)


def evaluate(text, ring):
    names = {**ring.base_ring().gens_dict(), **ring.gens_dict()}
    return expressions.evaluate(expressions.parse(text, names), names, ring)


def test_operators_keep_their_order_and_their_limits():
    t = QQ["t"].gen()
    ring = OrePolynomialRing(t.parent(), t.parent().derivation(), "Dt")
    assert evaluate("Dt t - t Dt", ring) == 1
    assert evaluate("(t Dt)^2", ring) == t**2 * ring.gen() ** 2 + t * ring.gen()
    assert evaluate("(1 - 4t)^300 Dt^40", ring).degree() == 40
    for text in ("Dt^5000 t^5000", "(Dt + t)^1000", "(t Dt)^5000"):
        assert_refused(TooLargeError, "", evaluate, text, ring)


def test_a_large_claim_that_is_already_expanded_is_read():
    ring = QQ["T,t"]
    rng = random.Random(0)
    claim = ring({(i, j): rng.getrandbits(300) for i in range(25) for j in range(60)})
    assert evaluate(str(claim), ring) == claim
    assert_refused(TooLargeError, "", evaluate, "(1 + t + T)^1000", ring)


def test_short_spellings_of_huge_numbers_count_while_reading(monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_BITS", 2**23)
    assert_refused(TooLargeError, "numbers pass 1 MiB", expressions.parse, "1e9999+" * 300, ())


vectors = st.tuples(st.integers(-3, 3), st.integers(-3, 3)).filter(any)
weights = st.fractions(min_value=Fraction(1, 50), max_value=50, max_denominator=50)


@given(st.dictionaries(vectors, weights, min_size=1, max_size=8))
def test_what_is_printed_reads_back(steps):
    M = WalkModel(steps)
    assert M.steps() == {step: QQ(str(weight)) for step, weight in steps.items()}
    polynomial = M.step_polynomial()
    for form in (M._problem.steps, M.steps(), polynomial, polynomial._latex_()):
        assert WalkModel(str(form)) == M


def accepted_or_refused(function, *arguments):
    """Run it; any error but ours fails the test, and ours must be one line."""
    try:
        function(*arguments)
    except QuadwalksError as error:
        assert "\n" not in str(error)


PIECES = [
    *"NESWxyz019+-*/^:,;.()[]{}<>|=\\ _'$e\n\0−↗²⁻٣\u0304\ud800",
    *[
        r"NE",
        r"north",
        r"king",
        r"**",
        r"\bar",
        r"\frac",
        r"1/2",
        r"0.5",
        r"1e5",
        r"(1,0)",
        r"10000",
        r"\mathsf{",
    ],
]


@pytest.mark.parametrize("rounds", [3000, pytest.param(30000, marks=pytest.mark.long)])
def test_fuzzed_text_gives_only_our_errors(rounds):
    rng = random.Random(rounds)
    for _ in range(rounds):
        pieces = list(rng.choice(["", *KREWERAS_AS_TEXT]))
        for _ in range(rng.randint(1, 5)):
            place = rng.randint(0, len(pieces))
            pieces[place : place + rng.randint(0, 2)] = rng.choices(PIECES, k=rng.randint(0, 2))
        accepted_or_refused(WalkModel, "".join(pieces))
        accepted_or_refused(WalkModel, "king", "".join(pieces[:5]))


atoms = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-2, 2),
    st.floats(),
    st.text(max_size=4),
    st.sampled_from(["N", "1", x, X, 1 / X, QQ["a"].gen(), ZZ(1), RR(1), AA(2), Decimal("NaN")]),
)


@settings(max_examples=200)
@given(
    st.recursive(
        atoms,
        lambda inner: st.one_of(
            st.lists(inner, max_size=3),
            st.tuples(inner, inner),
            st.dictionaries(st.one_of(atoms, st.tuples(atoms, atoms)), inner, max_size=2),
        ),
        max_leaves=6,
    )
)
def test_fuzzed_objects_give_only_our_errors(value):
    accepted_or_refused(WalkModel, value)
    accepted_or_refused(WalkModel, {"N": value})
    accepted_or_refused(WalkModel, "king", value)


@pytest.fixture(scope="module")
def certificate():
    return WalkModel("N E S SW").group().order(certificate=True)[1]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"], ids=short)
def test_a_certificate_survives_an_editor(certificate, tmp_path, encoding, newline):
    text = json.dumps(dict(reversed(certificate._data().items())), indent="\t") + "\n\n"
    path = tmp_path / "saved again.json"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert load_certificate(path) == certificate


def test_damaged_certificates(certificate):
    text = certificate._json()
    for damaged, cause in [
        ("", "line 1"),
        (text[:60], "damaged at line"),
        (text + text, "Extra data"),
        ("[1, 2]", "not a certificate"),
        (text.replace('"format": 1', '"format": 2'), "reads format 1"),
        (text.replace('"format": 1', '"format": 1.0'), "not exact"),
        (text.replace('"format": 1', '"format": 1' + "0" * 5000), "large number"),
        (text.replace('"format": 1', '"format": 1, "format": 1'), "repeats a key"),
        (text.replace('"proof"', '"prof"'), "lacks the key 'proof'"),
        (text.replace('"1"', '"-1"', 1), "negative weight"),
        (text.replace('"1"', '"2**0"', 1), "rational number"),
        ("[" * 100_000, "nest"),
    ]:
        assert_refused(CertificateError, cause, read_certificate, damaged)


def test_files_that_cannot_be_used(certificate, tmp_path, monkeypatch):
    assert_refused(InputError, "No such file", load_certificate, tmp_path / "absent")
    assert_refused(InputError, "directory", load_certificate, tmp_path)
    assert_refused(InputError, "null character", load_certificate, "a\0b")
    assert_refused(InputTypeError, "file name", load_certificate, 0)
    assert_refused(InputError, "cannot write", certificate.save, tmp_path / "absent" / "c.json")
    assert_refused(InputError, "cannot write", certificate.save, tmp_path)
    certificate.save(tmp_path / "c.json")
    assert [path.name for path in tmp_path.iterdir()] == ["c.json"]
    monkeypatch.setattr(limits, "FILE_BYTES", 20)
    assert_refused(TooLargeError, "larger than", load_certificate, tmp_path / "c.json")


@given(st.binary(max_size=40))
def test_any_bytes_give_only_our_errors(data):
    assert_refused(CertificateError, "", read_certificate, files.decode(data))


JUNK = [None, True, 0, 1, -1, 2, 7, 10**17, "0", "1", "-1", "1/2", "", "x", [], [[]], {}, [0, "1"]]


def mutated(data, rng):
    """Return a copy of JSON data with one node replaced, dropped, doubled or moved."""
    data = copy.deepcopy(data)
    holder, key = data, rng.choice(["model", "claim", "proof", "proof", "proof"])
    while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.8:
        holder = holder[key]
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    action = rng.randrange(5)
    if action == 0:
        del holder[key]
    elif action == 1 and isinstance(holder, list):
        holder.append(holder[key])
    elif action == 2:
        holder[key] = rng.choice(list(holder.values()) if isinstance(holder, dict) else holder)
    else:
        holder[key] = rng.choice(JUNK)
    return data


@pytest.mark.parametrize("rounds", [8, pytest.param(30, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    "path", sorted((DATA / "format1").glob("*.json")), ids=lambda p: str(p).rpartition("/")[2]
)
def test_fuzzed_certificates_give_only_our_errors(path, rounds):
    data = json.loads(path.read_text(encoding="utf-8"))
    rng = random.Random(rounds)
    for _ in range(rounds):
        text = json.dumps(mutated(data, rng))
        accepted_or_refused(lambda text: read_certificate(text).statement(), text)
