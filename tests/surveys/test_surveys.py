"""Surveys: the families, the files, and real clusters, all on the loopback interface."""

import contextlib
import itertools
import json
import os
import pickle
import resource
import shutil
import signal
import socket
import subprocess
import sys
import textwrap
import time
from collections import Counter
from pathlib import Path

import pytest
from helpers import DATA, quadwalks
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_quadwalks import InputError, InputTypeError, QuadwalksError, WalkModel, cli, models
from sage_quadwalks.kernel.dimension import used_steps
from sage_quadwalks.surveys import Survey, _results, survey
from sage_quadwalks.surveys._cluster import connect
from sage_quadwalks.surveys.families import FAMILIES, essential, pool
from sage_quadwalks.surveys.measures import Plan, plain

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

SAMPLE = DATA / "survey1"
#: What the survey of the sample computed, with 5 terms, and its entries.
SAMPLE_MEASURES = "dimension,group,orbit,orbit-sum,positive-part,counts,copies"
SAMPLE_MODELS = [
    "kreweras",
    WalkModel("N:2 SE:1/2 W", start=(1, 0)),
    "N E S SW",
    "x + 1/x + y/x^2 + 1/y",
    "x + y/x + z/y + 1/z",
    "N Q",
]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.05)
    return result


def by_id(result):
    rows = sorted(result.rows(), key=lambda row: row["id"])
    assert [row["id"] for row in rows] == list(range(len(rows))), "a row is lost or doubled"
    return rows


def lines(directory):
    path = directory / "results.jsonl"
    return path.read_bytes().count(b"\n") if path.exists() else 0


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


class Cluster:
    """A scheduler and its workers, each a process of its own."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        contact = folder / "scheduler.json"
        self.scheduler = self.start("dask_scheduler", "--port", "0", "--scheduler-file", contact)
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments]
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=self.folder))
        return self.processes[-1]

    def add_worker(self):
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        return self.start("dask_worker", self.address, *options)

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with contextlib.closing(Cluster(tmp_path_factory.mktemp("cluster"))) as running:
        running.worker = running.add_worker()
        yield running


@pytest.fixture
def sample(tmp_path):
    return Path(shutil.copytree(SAMPLE, tmp_path / "sample"))


def resume_sample(directory, entries=SAMPLE_MODELS, **options):
    return survey(entries, directory, SAMPLE_MEASURES, **{"terms": 5, **options})


# Families


def test_the_families_have_their_published_sizes():
    assert FAMILIES["large"]().size == 13110
    assert FAMILIES["octant-6"]().size == 35548
    # Burnside: the weightings of the 138 sets, and those that the swap of x and y fixes.
    sets = [M.steps() for M in models.all_step_sets() if M.constraints()[0] == "two-constraint"]
    fixed = [s for s in sets if {step[::-1] for step in s} == set(s)]
    weightings = sum(3 ** len(s) for s in sets) + sum(3 ** sum(i <= j for i, j in s) for s in fixed)
    assert 2 * FAMILIES["multiplicities"]().size == weightings


def canonical(steps):
    orders = itertools.permutations(range(len(steps[0])))
    return min(tuple(sorted(tuple(s[k] for k in order) for s in steps)) for order in orders)


def test_the_79_are_the_essential_small_sets():
    vectors = pool(-1, 2)
    found = [[v for k, v in enumerate(vectors) if mask >> k & 1] for mask in essential(vectors, 8)]
    listed = [canonical([step for step, _ in items]) for items in FAMILIES["small"]().items]
    assert sorted(listed) == sorted(map(canonical, found)) and len(listed) == 79


@pytest.mark.parametrize(("low", "dimension", "most"), [(-2, 2, 4), (-1, 3, 3)])
def test_the_masks_agree_with_one_model_at_a_time(low, dimension, most):
    vectors = pool(low, dimension)
    sets = (s for size in range(1, most + 1) for s in itertools.combinations(vectors, size))
    expected = {
        steps
        for steps in map(canonical, sets)
        if len(used_steps(steps)) == len(steps) and WalkModel(steps).dimension() > 1
    }
    found = [
        [v for k, v in enumerate(vectors) if mask >> k & 1] for mask in essential(vectors, most)
    ]
    assert sorted(map(canonical, found)) == sorted(expected)


@pytest.mark.long
def test_the_octant_has_its_published_size():
    assert FAMILIES["octant-26"]().size == 11074225


@pytest.mark.long
def test_three_models_with_multiplicities_have_order_ten(tmp_path):
    result = survey("multiplicities", tmp_path, workers=1)
    assert len(by_id(result)) == 30465 and set(result.tally("status")) == {"ok"}
    assert sorted(row["copies"] for row in result.rows() if row["group_order"] == 10) == [1, 1, 2]


# The format


def test_the_sample_of_format_1_reads():
    result = Survey(SAMPLE)
    rows = by_id(result)
    assert [row["group_order"] for row in rows] == [6, 6, None, None, 24, None]
    assert result.tally("status") == {"ok": 5, "error": 1}
    assert result.tally("start", "orbit_size")[(0, 0), 12] == 1
    assert WalkModel(rows[1]["steps"], rows[1]["start"]) == SAMPLE_MODELS[1]
    assert pickle.loads(pickle.dumps(result)) == result
    assert repr(result).split()[-2:] == ["6", "13"] and r"group\_order" in latex(result)
    with pytest.raises(InputError, match="columns id, steps"):
        result.tally("order")


def by_pandas(result):
    """Read the rows as the manual says."""
    options = {"lines": True, "dtype": False, "precise_float": True}
    return pytest.importorskip("pandas").read_json(result.path(), **options)


def test_pandas_reads_the_format():
    frame = by_pandas(Survey(SAMPLE))
    assert frame.set_index("id").walks[0] == ["1", "1", "3", "7", "17"]
    assert frame.group_order.max() == 24


def test_duckdb_reads_the_format():
    table = pytest.importorskip("duckdb").read_json(str(Survey(SAMPLE).path()))
    assert table.filter("group_order = 24").select("id").fetchall() == [(4,)]


def test_the_nature_of_a_model_is_a_word_and_unknown_is_no_error():
    plan = Plan(("nature", "excursion-nature"), {}, 200, 20, 60)
    assert [*plan.values(WalkModel("simple")).values()] == ["D-finite", "D-finite"]
    assert [*plan.values(WalkModel("N E S SW")).values()] == ["D-algebraic", "not D-finite"]
    assert [*plan.values(WalkModel("x + y + z + 1/x^2 + 1/(y*z)")).values()] == [
        "unknown",
        "D-finite",
    ]


def test_values_become_plain_data():
    values = [Integer(3), 2**53 + 1, QQ(1) / 3, (True, None), {1: 0.5}, float("nan"), 10**5000]
    assert plain(values) == [
        3,
        str(2**53 + 1),
        "1/3",
        [True, None],
        {"1": 0.5},
        "nan",
        "1" + "0" * 5000,
    ]


@pytest.mark.parametrize("tail", [b'{"id":6,"ste', b"\0" * 9000, b""])
def test_a_partial_last_line_is_skipped_and_then_cut(sample, tail):
    path = sample / "results.jsonl"
    whole = path.read_bytes()
    path.write_bytes(whole + tail if tail else whole[:-1])
    assert len(by_id(Survey(sample))) == 6
    resume_sample(sample)
    assert path.read_bytes() == whole


def test_results_are_never_mixed_or_lost(sample):
    path = sample / "results.jsonl"
    whole = path.read_bytes()
    for attempt, reason in [
        (lambda: resume_sample(sample, SAMPLE_MODELS[::-1]), "same order"),
        (lambda: resume_sample(sample, SAMPLE_MODELS[:3]), "same order"),
        (lambda: resume_sample(sample, terms=6), "terms 5, not 6"),
        (lambda: survey(SAMPLE_MODELS, sample), "compute"),
        (lambda: resume_sample(sample, "small"), "family"),
    ]:
        with pytest.raises(InputError, match=reason):
            attempt()
    with _results.lock(sample), pytest.raises(InputError, match="another survey"):
        resume_sample(sample)
    assert path.read_bytes() == whole
    for damaged, reason in [(whole + whole, "two rows"), (b"{]\n" + whole, "line 1 of")]:
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=reason):
            resume_sample(sample)
    for manifest, reason in [('{"format": 2}', "reads format 1"), ("[", "does not describe")]:
        (sample / "survey.json").write_text(manifest)
        with pytest.raises(InputError, match=reason):
            resume_sample(sample)
    (sample / "survey.json").unlink()
    with pytest.raises(InputError, match="belongs to no survey"):
        resume_sample(sample)
    assert path.read_bytes() == damaged


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"models": []}, "list is empty"),
        ({"models": iter(())}, "list is empty"),
        ({"models": "octant-27"}, "unknown family"),
        ({"models": WalkModel("king")}, "list of models"),
        ({"compute": "grope"}, "choose among"),
        ({"compute": []}, "nothing to compute"),
        ({"compute": lambda model: 1}, "needs a name"),
        ({"compute": {"Status": len}}, "two columns"),
        ({"compute": [3]}, "names and functions"),
        ({"compute": {"f": lambda model, held=(n for n in ()): 1}}, "cannot be sent"),
        ({"time_limit": 0}, "time limit"),
        ({"workers": 0}, "number of workers"),
        ({"bound": -1}, "bound"),
        ({"scheduler": ""}, "looks like"),
        ({"scheduler": 8786}, "address or a Client"),
        ({"scheduler": "127.0.0.1:0", "workers": 2}, "its own workers"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, options, reason):
    with pytest.raises((InputError, InputTypeError), match=reason):
        survey(**{"models": "small", "out": tmp_path / "new", **options})
    assert not list(tmp_path.iterdir())


def test_without_dask_the_error_says_what_to_install(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert cli.main(["survey", "small", "--out", str(tmp_path)]) == 2
    assert "pip install distributed" in capsys.readouterr().err
    assert Survey(SAMPLE).tally("status")["ok"] == 5


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    monkeypatch.setattr("sage_quadwalks.surveys._cluster._CONNECTION", 0.5)
    with socket.socket() as deaf, pytest.raises(InputError, match="cannot reach"):
        deaf.bind(("127.0.0.1", 0))
        survey("small", tmp_path, scheduler=f"127.0.0.1:{deaf.getsockname()[1]}")


# Clusters


def test_the_command_writes_the_sample_again(cluster, tmp_path, capsys):
    listing = tmp_path / "models.txt"
    chosen = [0, 2, 3, 4, 5]
    listing.write_text("# five\n\n" + "\n".join(SAMPLE_MODELS[k] for k in chosen))
    command = ["survey", str(listing), "--out", str(tmp_path / "out"), "--terms", "5"]
    command += ["--compute", SAMPLE_MEASURES, "--scheduler", cluster.address]
    assert cli.main(command) == 1
    assert "failed rows: 1" in capsys.readouterr().err
    assert (tmp_path / "out/survey.json").read_text() == (SAMPLE / "survey.json").read_text()
    stored = by_id(Survey(SAMPLE))
    stored[3] = {**stored[3], "positive_part": "proved"}  # the sample leaves large steps undefined
    for row, k in zip(by_id(Survey(tmp_path / "out")), chosen, strict=True):
        assert {**row, "id": k, "seconds": 0} == {**stored[k], "seconds": 0}


def test_exact_values_survive_every_documented_reader(cluster, tmp_path):
    large = 66368199913921497
    functions = {
        "large": lambda model: large,
        "both": lambda model: large ** model.start()[0],
        "nested": lambda model: {"terms": [1, large * model.start()[0]], "size": 2},
        "real": lambda model: (QQ(1) / 7).n(),
    }
    entries = [WalkModel("king", start=(k, 0)) for k in range(3)]
    result = survey(entries, tmp_path, functions, scheduler=cluster.address)
    expected = [
        (str(large), str(large**k), {"terms": ["1", str(large * k)], "size": 2}, 1 / 7)
        for k in range(3)
    ]
    assert [tuple(row[name] for name in functions) for row in by_id(result)] == expected
    frame = by_pandas(result).sort_values("id")[list(functions)]
    assert list(frame.itertuples(index=False, name=None)) == expected
    table = pytest.importorskip("duckdb").read_json(str(result.path()))
    assert table.order("id").select(*(f'"{name}"' for name in functions)).fetchall() == expected


def test_too_many_workers_for_the_open_files_are_one_line(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))

    done = quadwalks("survey", "small", "--out", tmp_path, "--workers", 64, preexec_fn=limit)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2 and "256 open files" in line


@pytest.mark.long
def test_a_survey_in_a_process_with_many_open_files(tmp_path):
    program = """if True:
        import os, resource
        resource.setrlimit(resource.RLIMIT_NOFILE, (1150, 1500))
        from sage_quadwalks import survey
        held = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
        assert survey(["king"], "out", workers=1).tally("group_order") == {4: 1}
    """
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


def test_failures_stop_nothing_else_and_can_be_retried(cluster, tmp_path):
    cured = tmp_path / "cured"

    def outcome(model):
        number = model.start()[0]
        if number == 1 and not cured.exists():
            # Compiled code that no Python handler and no polite signal can stop.
            signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
            import ctypes

            ctypes.PyDLL(None).sleep(1000)
        if number == 3:
            os.kill(os.getpid(), signal.SIGKILL)
        if number == 4:
            sys.exit("gave\nup")
        return 60 // (number - 6)

    entries = [WalkModel("king", start=(k, 0)) for k in range(9)]
    with distributed.Client(cluster.address, set_as_default=False) as client:
        options = {"compute": outcome, "scheduler": client, "time_limit": 2}
        rows = by_id(survey(iter(entries), tmp_path, **options))
        failed = {row["id"]: (row["status"], row["message"]) for row in rows if row["message"]}
        assert failed[1] == ("timeout", "passed the time limit of 2 s")
        assert failed[3][0] == "crash" and "signal 9" in failed[3][1]
        assert failed[4] == ("error", "SystemExit: gave up")
        assert failed[6][1].startswith("ZeroDivisionError")
        assert [row["outcome"] for row in rows] == [-10, None, -15, None, None, -60, None, 60, 30]
        cured.touch()
        assert by_id(survey(entries, tmp_path, **options)) == rows
        again = by_id(survey(entries, tmp_path, retry=True, **options))
        assert again[1]["outcome"] == -12 and again[2] == rows[2] and len(again) == 9
        # The cluster is left as it was found, and never loaded Sage.
        assert not client.run_on_scheduler(lambda: "sage" in sys.modules)
        assert not any(client.run(lambda: "sage" in sys.modules).values())
    wait_for(lambda: have_ended(psutil.Process(cluster.worker.pid).children(recursive=True)))


def test_the_loss_of_a_worker_loses_no_row(cluster, tmp_path):
    doomed = cluster.add_worker()
    victim, mark = doomed.pid, tmp_path / "killed"

    def host(model):
        """Kill one worker in the middle of a batch; the other waits for that."""
        worker = psutil.Process().parent().parent()
        if worker.pid == victim:
            mark.write_text(f"{os.getpid()} {os.getppid()} {model.start()[0]}")
            worker.kill()
            time.sleep(1000)
        while not mark.exists():
            time.sleep(0.05)
        return worker.pid

    entries = (WalkModel("gessel", start=(k, 0)) for k in range(40))
    options = {"scheduler": cluster.address, "time_limit": 200}
    rows = by_id(survey(entries, tmp_path, ["group", host], **options))
    assert doomed.wait(10) == -signal.SIGKILL
    assert Counter((row["group_order"], row["host"]) for row in rows) == {
        (8, cluster.worker.pid): 40
    }
    orphans = [int(pid) for pid in mark.read_text().split()[:2]]
    wait_for(lambda: have_ended(psutil.Process(pid) for pid in orphans if psutil.pid_exists(pid)))


# It has no guard on __main__, as most users' scripts do not.
SCRIPT = """
import os, sys, time
from sage_quadwalks import WalkModel
from sage_quadwalks.surveys import survey

def visit(model):
    with open("visits", "a") as log:
        print(model.start()[0], file=log)
    while model.start()[0] >= 150 and not os.path.exists("go"):
        time.sleep(0.05)
    return model.start()[0] ** 2

entries = (WalkModel("king", start=(k, 0)) for k in range(300))
options = {"scheduler": sys.argv[1]} if sys.argv[1:] else {"workers": 1}
print(survey(entries, "out", visit, time_limit=500, **options))
"""


@contextlib.contextmanager
def stalled_script(folder, *arguments):
    """Run the script until it has some rows and is held up in the middle of a batch."""
    (folder / "script.py").write_text(SCRIPT)
    command, visits = [sys.executable, "script.py", *arguments], folder / "visits"
    process = subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)
    try:
        wait_for(lambda: lines(folder / "out") and max(map(int, visits.read_text().split())) >= 150)
        yield process
    finally:
        process.kill()
        process.communicate()


@pytest.mark.parametrize(
    "blow", [signal.SIGKILL, pytest.param(signal.SIGINT, marks=pytest.mark.long)]
)
def test_a_killed_script_resumes(tmp_path, blow):
    with stalled_script(tmp_path) as process:
        script = psutil.Process(process.pid)
        family = script.children(recursive=True)
        sockets = (getattr(script, "net_connections", None) or script.connections)()
        assert len(family) == 2 and {s.laddr.ip for s in sockets} == {"127.0.0.1"}
        process.send_signal(blow)
        process.wait(60)
    wait_for(lambda: have_ended(family))
    kept = {row["id"] for row in Survey(tmp_path / "out").rows()}
    assert 0 < len(kept) <= 150
    (tmp_path / "go").touch()
    (tmp_path / "visits").unlink()
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr, done.stdout.split()[-2:]) == (0, "", ["total", "300"])
    assert [row["visit"] for row in by_id(Survey(tmp_path / "out"))] == [k * k for k in range(300)]
    visited = sorted(map(int, (tmp_path / "visits").read_text().split()))
    assert visited == sorted(set(range(300)) - kept)


def test_two_local_clusters_ask_for_no_common_port(recwarn):
    with connect(None, 1) as first, connect(None, 1) as second:
        assert first.scheduler.address != second.scheduler.address
    assert not [w.message for w in recwarn if "port" in str(w.message).lower().split()]


@pytest.mark.long
def test_the_loss_of_the_scheduler_is_one_clear_error(tmp_path):
    with contextlib.closing(Cluster(tmp_path)) as own:
        own.add_worker()
        with stalled_script(tmp_path, own.address) as process:
            own.scheduler.kill()
            complaint = process.communicate(timeout=120)[1]
            assert "scheduler was lost" in complaint.splitlines()[-1]
            assert complaint.startswith("Traceback") and complaint.count("Traceback") == 1
    assert Survey(tmp_path / "out").tally("status").keys() == {"ok"}


@pytest.mark.long
def test_a_function_that_the_workers_cannot_load(cluster, tmp_path, monkeypatch):
    (tmp_path / "only_here.py").write_text("def size(model):\n    return 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    from only_here import size

    with pytest.raises(QuadwalksError, match="cannot load the task.*only_here"):
        survey("small", tmp_path / "out", size, scheduler=cluster.address)
    assert not lines(tmp_path / "out")


@pytest.mark.long
def test_a_survey_runs_in_a_jupyter_cell(tmp_path):
    pytest.importorskip("ipykernel")
    manager = pytest.importorskip("jupyter_client").KernelManager(ip="127.0.0.1")
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel(cwd=tmp_path)
    client, shown = manager.client(), []
    cell = """
        from sage_quadwalks import WalkModel, models
        from sage_quadwalks.surveys import survey
        king = WalkModel("king")
        survey(models.nontrivial(), "out", {"king": lambda M: M == king}, workers=1).tally("king")
    """
    try:
        client.start_channels()
        client.wait_for_ready(120)
        client.execute_interactive(textwrap.dedent(cell), output_hook=shown.append, timeout=300)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    results = [m["content"]["data"]["text/plain"] for m in shown if "data" in m["content"]]
    assert results == ["Counter({False: 78, True: 1})"]
