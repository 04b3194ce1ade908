"""The report and the table: what they say is true, graded, and typesets."""

import functools
import json
import os
import re
import shutil
import signal
import subprocess
import threading
import time
from html.parser import HTMLParser

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from helpers import DATA, PAPER, enumerate_ends
from sage.misc.latex import latex
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_quadwalks import InputError, WalkModel, load_certificate, models
from sage_quadwalks.cli import main
from sage_quadwalks.report import _formulas, atlas, table
from sage_quadwalks.report._answers import answered
from sage_quadwalks.report._document import Question, Statement
from sage_quadwalks.report._markup import latex_document
from sage_quadwalks.report._model_sections import _orbit
from sage_quadwalks.report.names import file_name
from sage_quadwalks.support import expressions
from sage_quadwalks.support.prose import Prose

a, b = QQ["a,b_1"].gens()
SYMBOLIC = WalkModel({"N": a, "SE": b + 1, "W": 2})
HUGE_WEIGHTS = WalkModel({"N": 10**60 + 7, "E": 1, "S": QQ(1) / 3**90})
needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")


@functools.cache
def report(model):
    return WalkModel(model).report(time_limit=None)


def values(model):
    return {key: statement["value"] for key, statement in report(model).statements().items()}


def grades(model):
    return {key: statement["grade"] for key, statement in report(model).statements().items()}


def evaluate(text, ring, **names):
    return expressions.evaluate(expressions.parse(text, names), names, ring)


def test_kreweras():
    found = values("kreweras")
    row = next(row for row in PAPER["finite_group"] if (row["table"], row["row"]) == (2, 3))
    assert found["paper"] == {"table": 2, "row": 3, "oeis": {"excursions": "A006335"}}
    assert found["walks-counts"][: len(row["totals"])] == list(map(str, row["totals"]))
    assert (found["class"], found["group-order"], found["orbit-sum"]) == ("two-constraint", 6, "0")
    assert found["series-nature"] == "algebraic" and found["solution"]["generators"]
    assert found["walks-asymptotics"]["exponent"] == "-3/4"
    assert set(grades("kreweras").values()) == {None, "proved"}
    text = str(report("kreweras"))
    assert text.startswith("Kreweras walks\n==============\n\n     . . /\n    -- o .\n")
    assert "[proved]  The group has order 6.\n" in text and "functional equation" in text
    assert max(map(len, text.splitlines())) <= 88


def test_a_zero_orbit_sum_of_large_steps_is_shown_by_its_identity():
    model = WalkModel("x*y + y/x + 1/y + 1/(x^2*y)")
    *_, statement = _orbit(model)
    assert (statement.key, statement.grade, statement.value) == ("orbit-sum", "proved", "0")
    field = QQ["x, y"].fraction_field()
    x, y = field.gens()
    left, right = statement.formulas[0].text.split(" = ")
    assert (
        left == "1" and evaluate(right, field, x=x, y=y, S=x * y + y / x + 1 / y + x**-2 / y) == 1
    )
    for steps in ("x + 1/x + y/x^2 + 1/y", "x + 1/x^2 + y + 1/(x*y)", "x^20 + 1/x + y^20 + 1/y"):
        assert [statement.key for statement in _orbit(WalkModel(steps))] == ["orbit-size"]


ENDS = {"excursions": (0, 0), "walks": None, "x-axis": (None, 0), "y-axis": (0, None)}


@pytest.mark.parametrize("steps", ["kreweras", "tandem", "N:1/2 SE W:3", "N NE SW"])
def test_the_equations_as_printed_hold_on_the_counts(steps):
    """Factoring and signs are the report's own work, so read the formulas back."""
    ring, checked = PowerSeriesRing(QQ, "t"), 0
    for name, end in ENDS.items():
        counts = WalkModel(steps).walks(end=end).coefficients(40, algorithm="count")
        series, statements = ring(counts, 40), report(steps).statements()
        if statement := statements.get(f"{name}-minimal-polynomial"):
            assert not evaluate(statement["formulas"][0], ring, T=series, t=ring.gen())
        if statement := statements.get(f"{name}-operator"):
            text = re.sub(r"F\^\((\d+)\)", lambda m: "F" + "'" * int(m[1]), *statement["formulas"])
            text = re.sub("F('*)", lambda m: f"F{len(m[1])}", text)
            derivatives = {f"F{k}": series.derivative(k) for k in range(12)}
            assert not evaluate(text, ring, t=ring.gen(), **derivatives)
            (text,) = statements[f"{name}-recurrence"]["formulas"]
            text = re.sub(r"a\(n\+?(\d*)\)", lambda m: f"a{m[1] or 0}", text)
            for n in range(20):
                shifted = {f"a{k}": QQ(counts[n + k]) for k in range(20)}
                assert evaluate(text, QQ, n=QQ(n), **shifted) == 0
            checked += 1
    assert checked >= 3


def test_fractions_as_printed_read_back():
    field = QQ["x,y"].fraction_field()
    x, y = field.gens()
    cases = [0 * x, -x / x, x / 2, -3 / (2 * y), (1 - x * y) * (y - x**2) / x**2, 1 / (x + 1) ** 2]
    for value in [*cases, (x / 3 - y / 2) ** 3 / (-4 * x - 2), (x**7 - 1) / y, 1 / (x * y)]:
        assert evaluate(_formulas.fraction(value).text, field, x=x, y=y) == value


def test_an_infinite_group_has_all_three_grades():
    found, graded = values("N E S SW"), grades("N E S SW")
    assert (found["group-order"], found["series-nature"]) == ("infinite", "D-algebraic")
    assert found["excursions-asymptotics"]["growth_polynomial"] == "X^4 + X^3 - 8*X^2 - 36*X - 11"
    assert found["excursions-asymptotics"]["exponent_digits"].startswith("-2.61060355")
    assert found["walks-asymptotics"]["growth"] == "1 + 2*sqrt(2)"
    assert graded["excursions-asymptotics-constants"] == "proved"
    assert graded["walks-nature-exactly"] == "unknown" and graded["solution"] == "proved"
    assert found["solution"][0].startswith("Q(x,y;t) = (x*y - f0 - R(x) - S(y))/")
    for key, certificate in report("N E S SW").certificates().items():
        assert graded[key] == "proved"
        assert report("N E S SW").statements()[key]["relies_on"] == certificate.relies_on()


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (WalkModel(""), {"class": "trivial", "series-nature": "algebraic"}),
        (WalkModel("N:2 E S W", start=(2, 1)), {"group-order": 4, "series-nature": "D-finite"}),
        (WalkModel("x + 1/x + y/x^2 + 1/y"), {"orbit-size": 12, "dimension": 2}),
        (WalkModel("x + y + z + 1/x + 1/y + 1/z"), {"group-order": 8, "dimension": 3}),
        (WalkModel("(1) (-2)"), {"dimension": 1}),
        (SYMBOLIC, {"group-order": 6}),
    ],
    ids=str,
)
def test_other_models(model, expected):
    found = values(model)
    assert {key: found[key] for key in expected} == expected
    assert found["walks-counts"][4] == str(sum(enumerate_ends(model, 4).values()))
    assert grades(model)["functional-equation"] == "proved"
    assert len(found) == len(report(model)._page.statements())  # no two share a key
    assert json.loads(report(model).document("json"))["statements"] == report(model).statements()


def test_a_recurrence_without_a_proof_is_guessed():
    model = WalkModel("x*y + 1/x^2 + 1/(x*y) + 1/y^2")  # a finite orbit with the orbit sum zero
    assert grades(model)["excursions-recurrence"] == "guessed"
    assert "excursions-recurrence" not in report(model).certificates()


@pytest.mark.long
def test_nothing_is_guessed_before_the_walks_meet_the_walls():
    assert grades(WalkModel("king", start=(1000, 1000)))["walks-recurrence"] == "unknown"


@pytest.mark.long
@pytest.mark.parametrize("model", models.all_step_sets()[3::23], ids=str)
def test_a_sample_of_all_step_sets(model):
    found = values(model)
    assert found["class"] == model.constraints()[0] and " or " not in found["series-nature"]
    assert found["solution"] is not None


def test_huge_formulas_are_abridged_except_in_json():
    n = QQ["n"].gen()
    long_factor = sum((k + 1) ** 9 * n**k for k in range(40))

    class Recurrence(list):
        def degree(self):
            return 2

        def list(self):
            return self

    relation = _formulas.recurrence_relation(Recurrence([-3 * n, n, (n + 1) * long_factor]))
    assert str(long_factor) in relation.text
    assert _formulas.fitted(relation).text == "(n + 1)*(...)*a(n+2) + ... - 3*n*a(n) = 0"
    assert _formulas.fitted(QQ(10) ** 5000).text == "1000000000...(5001 digits)"
    assert _formulas.fitted(long_factor**2).text.startswith("[a formula of ")


def test_a_wide_fraction_can_break():
    top = " + ".join(f"x^{{{k}}}" for k in range(40))
    parts = _formulas.pieces(rf"\frac{{1}}{{2}} + \frac{{{top}}}{{y}}")
    assert parts[0].startswith(r"\frac{1}{2}") and max(map(len, parts)) < 40
    assert all(part.count("{") == part.count("}") for part in parts)


def endless():
    yield Statement("first", "proved", Prose("Found."))
    while True:
        pass


def test_the_time_limit_keeps_what_was_found_and_goes_on():
    later = Question("later", Prose(""), lambda: [Statement("later", "proved", Prose("Also."))])
    (section,) = answered([("Title", [Question("slow", Prose("The rest"), endless), later])], 1)
    assert [(s.key, s.grade) for s in section.statements] == [
        ("first", "proved"),
        ("slow-rest", "unknown"),
        ("later", "proved"),
    ]
    assert "time limit" in section.statements[1].sentence.text()


def test_an_alarm_of_the_caller_is_not_swallowed():
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(0.3)
            answered([("Title", [Question("slow", Prose("The rest"), endless)])], 100)
    finally:
        cancel_alarm()


def test_a_crash_costs_one_question():
    def crash():
        os.kill(os.getpid(), signal.SIGKILL)

    later = Question("later", Prose(""), lambda: [Statement("later", "proved", Prose("Also."))])
    (section,) = answered([("Title", [Question("fatal", Prose("It"), crash), later])], 100)
    assert [s.grade for s in section.statements] == ["unknown", "proved"]
    assert "signal 9" in section.statements[0].sentence.text()


def test_costly_results_outlive_a_later_question_that_is_stopped():
    cache = []

    def costly():
        time.sleep(0.2)
        cache.append(7)
        return []

    searches = [costly, endless, lambda: [Statement("later", "proved", Prose(""), value=cache)]]
    (section,) = answered([("Title", [Question("q", Prose(""), s) for s in searches])], 3)
    assert section.statements[-1].value == [7] and not cache


def test_a_time_limit_that_is_not_reached_changes_nothing():
    limited = WalkModel("tandem").report(10**5)
    assert limited.document("latex") == report("tandem").document("latex")
    assert limited.statements() == report("tandem").statements()


def test_the_report_is_printed_even_if_its_certificates_cannot_be_saved(capsys, tmp_path):
    (tmp_path / "tandem-group-order.json").mkdir()
    assert main(["report", "tandem", "--certificates", str(tmp_path)]) == 2
    output = capsys.readouterr()
    assert "The group has order 6" in output.out and "cannot write" in output.err


def test_questions_can_be_answered_in_a_thread():
    question = Question("k", Prose(""), lambda: [Statement("k", None, Prose("Found."))])
    sections = []
    thread = threading.Thread(target=lambda: sections.extend(answered([("T", [question])], 1)))
    thread.start()
    thread.join()
    assert sections[0].statements[0].key == "k"


def test_bad_arguments():
    with pytest.raises(InputError, match="time limit"):
        WalkModel("king").report(0)
    with pytest.raises(InputError, match="text, json, latex"):
        report("tandem").document("pdf")


def test_the_command_saves_certificates_that_verify(capsys, tmp_path):
    folder = tmp_path / "new" / "proofs"
    words = ["report", "N", "SE", "W", "--format", "JSON", "--time-limit", "100000"]
    assert main([*words, "--certificates", str(folder)]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["model"] == {"steps": [[-1, 0, "1"], [0, 1, "1"], [1, -1, "1"]], "start": [0, 0]}
    saved = {path.name: load_certificate(path) for path in folder.iterdir()}
    assert saved == {f"tandem-{key}.json": c for key, c in report("tandem").certificates().items()}
    assert len(saved) > 15 and main(["verify", "-q", str(folder)]) == 0


def test_models_do_not_share_file_names():
    family = [*models.all_step_sets(), WalkModel("king", (1, 0)), WalkModel("N:1/2"), HUGE_WEIGHTS]
    names = {file_name(model, "key") for model in family}
    assert len(names) == len(family)
    assert all(re.fullmatch(r"[a-z0-9-]{1,40}\.json", name) for name in names)


class Elements(HTMLParser):
    """Collects the elements of a page, and checks that they nest."""

    def __init__(self, page):
        super().__init__()
        self.open, self.found = [], []
        self.feed(page)
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))
        if tag not in ("meta", "link", "wbr"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag


@pytest.mark.parametrize("model", ["kreweras", "N E S SW", SYMBOLIC], ids=str)
def test_the_html_for_notebooks_is_well_formed(model):
    shown = [WalkModel(model), report(model), *report(model).certificates().values()]
    for page in (value._repr_html_() for value in shown):
        assert Elements(page).found
        for tex in re.findall(r"\\\((.*?)\\\)", page):
            assert tex.count("{") == tex.count("}")
            assert tex.count(r"\left") == len(re.findall(r"\\right(?!a)", tex))


def compile_latex(text, folder):
    (folder / "page.tex").write_text(text, encoding="utf-8")
    words = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
    log = subprocess.run(words, cwd=folder, capture_output=True, check=False).stdout.decode(
        "latin1"
    )
    assert "Output written on page.pdf" in log, log[-800:]
    return max(map(float, re.findall(r"Overfull \\hbox \(([0-9.]+)pt", log)), default=0)


@needs_pdflatex
@pytest.mark.parametrize(
    "model",
    ["kreweras", "tandem", "N E S SW", "x + 1/x + y/x^2 + 1/y", SYMBOLIC]
    + [pytest.param(M, marks=pytest.mark.long) for M in ("gessel", HUGE_WEIGHTS)],
    ids=lambda model: str(model)[:40],
)
def test_the_latex_compiles_within_the_margins(model, tmp_path):
    assert compile_latex(report(model).document("latex"), tmp_path) < 40


@needs_pdflatex
def test_latex_of_objects_compiles(tmp_path):
    M = WalkModel("tandem")
    shown = [M, M.group(), M.walks(), report(SYMBOLIC), *report("tandem").certificates().values()]
    body = "\n\n".join(f"${latex(value)}$" for value in shown)
    head = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    compile_latex(head + body + r"\end{document}", tmp_path)


@needs_pdflatex
@pytest.mark.long
def test_the_proofs_compile_within_the_margins(tmp_path):
    samples = sorted((DATA / "format1").glob("*.json"))
    body = "\n\n".join(load_certificate(path).statement(format="latex") for path in samples)
    assert compile_latex(latex_document(body), tmp_path) < 40


@pytest.fixture(scope="module")
def rows():
    return [table.computed_row(model, groups_only=False) for model in models.nontrivial()]


def test_the_table_of_groups(capsys, tmp_path):
    assert main(["table", "--groups", "--certificates", str(tmp_path)]) == 0
    out = capsys.readouterr().out
    assert out.endswith("16 + 5 + 2 finite groups, of orders 4, 6, 8, and 56 infinite groups.\n")
    assert main(["verify", str(tmp_path)]) == 0
    assert capsys.readouterr().out.endswith("79 of 79 certificates hold\n")
    assert main(["table", "--groups", "--format", "html"]) == 0
    assert capsys.readouterr().out.count("<article") == 79


def test_the_table_as_json(rows):
    data = json.loads(table.json_table(rows))
    assert data["natures"] == dict(zip(table.NATURES, (4, 19, 9, 47), strict=True))
    by_place = {tuple(row["table_row"]): row for row in data["models"] if row["table_row"]}
    for printed in PAPER["finite_group"]:
        assert by_place[printed["table"], printed["row"]]["group_order"] == printed["group_order"]
    by_steps = {row["steps"]: row for row in data["models"]}
    excursions = by_steps["N E SE S W"]["excursions"]
    assert excursions["growth_polynomial"] == "X^3 + X^2 - 18*X - 43"
    assert float(excursions["exponent_digits"]) == pytest.approx(-3.320191962)
    assert by_steps["N SE NW"]["excursions"]["exponent"] is None


def test_the_table_as_text(rows):
    lines = [re.split(" {2,}", line) for line in table.text_table(rows).splitlines()]
    assert ["NE E SW W", "3.2", "8", "0", "algebraic", "4", "-7/3", "4", "-2/3"] in lines
    assert ["2*sqrt(2)", "-2"] in (line[-2:] for line in lines if line[0] == "N SE SW")
    assert ["3.799605", "-2.610604"] in (line[5:7] for line in lines if line[0] == "N E S SW")
    assert lines[-1] == ["Q(x,y;t): 4 algebraic, 19 D-finite, 9 D-algebraic, 47 D-transcendental."]


@pytest.mark.long
def test_the_atlas_loads_nothing(rows):
    page = atlas.atlas(rows)
    elements = Elements(page).found
    tags = [tag for tag, _ in elements]
    assert tags.count("article") == tags.count("svg") == 79 and "script" not in tags
    places = {"#" + attributes.get("id", "") for _, attributes in elements}
    assert {a["href"] for _, a in elements if "href" in a} <= places | {"data:,"}
    assert page.isascii() and not re.search(r"src=|url\(|@import|http", page)


@needs_pdflatex
def test_the_table_compiles(rows, tmp_path):
    assert compile_latex(table.latex_table(rows), tmp_path) == 0


@pytest.mark.parametrize("model", ["tandem", "N E S SW", "S W", SYMBOLIC, HUGE_WEIGHTS], ids=str)
def test_the_report_opens_with_a_short_summary(model):
    opening = str(report(model)).partition("\n1. The model")[0]
    lines = [line for line in opening[opening.index("Summary") :].splitlines() if line]
    assert 3 <= len(lines) <= 10 and max(map(len, lines)) <= 88
    data = json.loads(report(model).document("json"))
    assert [f"[{line['grade']}]".ljust(10) + line["text"] for line in data["summary"]] == lines[1:]
    assert all(line["grade"] == grades(model)[line["key"]] for line in data["summary"])


def test_the_summary_has_the_main_results_and_long_formulas_come_last():
    text = str(report("tandem"))
    opening = text.partition("1. The model")[0]
    for result in ("order 6", "1, 1, 2, 4, 9, 21", "Q(1,1;t) is algebraic", "alpha = -4"):
        assert result in opening
    assert "Section 7 has a formula" in opening and "7. The solution" in text
    assert text.index("6. Asymptotics") < text.index("8. Differential equations")
