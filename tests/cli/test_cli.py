"""What every command shares, and ``quadwalks verify``."""

import json
import os
import signal
import subprocess
import sys

import pytest
from helpers import quadwalks

from sage_quadwalks import WalkModel
from sage_quadwalks.cli import _arguments, main

COMMAND = [sys.executable, "-m", "sage_quadwalks"]
KING = WalkModel("king")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "give a command"),
        (["reprot"], "did you mean 'report'?"),
        (["--bogus"], "unrecognized arguments"),
        (["report"], "required: MODEL"),
        (["report", "kreveras"], "did you mean 'kreweras'?"),
        (["count", "N", "-n", "3", "--region", "x > 0"], "outside the region"),
        (["count", "N", "-n", "3", "--every", "2,1,0"], "K or K,R"),
        (["report", "N:-1"], "negative weight"),
        (["report", "-x+y"], "negative weight"),
        (["report", "king", "--start", "-1,0"], "outside the quadrant"),
        (["report", "king", "--format", "pdf"], "invalid choice"),
        (["report", "king", "--form", "json"], "unrecognized arguments"),
        (["report", "king", "--time-limit", "-1"], "time limit"),
        (["report", "king", "--certificates", __file__], "cannot create the directory"),
        (["report", "king", "--certificates", ""], "is empty"),
        (["table", "a\nb\x1b[0m"], r"a\nb\x1b[0m"),
        (["count", "king"], "required: -n"),
        (["count", "king", "-n", "-3"], "negative"),
        (["count", "king", "-n", "1000000000"], "memory"),
        (["count", "king", "-n", "3", "--end", "0,0", "--excursions"], "not allowed with"),
        (["count", "king", "-n", "3", "--end", "0,0", "--x", "1"], "give one"),
        (["verify", "absent.json"], "No such file"),
    ],
    ids=lambda value: ascii(value)[:50],
)
def test_a_mistake_gets_one_line(capsys, words, cause):
    assert main(words) == 2
    out, err = capsys.readouterr()
    assert not out and err.startswith("quadwalks: ") and err.count("\n") == 1
    assert cause in err


def test_help_and_version(capsys):
    for command in ("report", "table", "verify", "count", "guess", "certify", "oeis", "survey"):
        assert main([command, "--help"]) == main(["help", command]) == main(["-h"]) == 0
        out = capsys.readouterr().out
        assert out.count(f"usage: quadwalks {command}") == 2 and f"\n    {command} " in out
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("quadwalks ")


@pytest.mark.parametrize(
    ("words", "series"),
    [
        ("king", KING.walks()),
        ("N NE E SE S SW W NW --excursions", KING.excursions()),
        ("king --start 1,2 --excursions", WalkModel("king", (1, 2)).walks(end=(1, 2))),
        ("-x+2*x+y", WalkModel("N E").walks()),
        ("--end -,0 king", KING.walks(end=(None, 0))),
        ("king --end diagonal", KING.walks(end="diagonal")),
        ("king --x -1/2 --y=-.5", KING.generating_function("-1/2", "-1/2")),
        ("king --y 0", KING.generating_function(y=0)),
        ("king --x x", KING.generating_function()),
        ("king --x x --end diagonal", KING.generating_function().diagonal()),
    ],
    ids=str,
)
def test_options_choose_the_series(words, series):
    parser = _arguments.Parser()
    _arguments.add_model(parser)
    _arguments.add_series(parser)
    assert _arguments.read_series(parser.parse_args(words.split())) == series


def test_a_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    words = [*COMMAND, "count", "king", "-n", "5"]
    result = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_gets_one_line():
    with open("/dev/full", "w") as full:
        words = [*COMMAND, "count", "king", "-n", "5"]
        result = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert result.returncode == 2 and result.stderr.count("\n") == 1
    assert "No space left" in result.stderr


def test_ctrl_c_gets_one_line(tmp_path):
    fifo = tmp_path / "slow.json"
    os.mkfifo(fifo)
    process = subprocess.Popen(
        [*COMMAND, "verify", fifo],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open(fifo, "w"):  # returns once the command has opened its end
        process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=120)[1] == b"quadwalks: interrupted\n"
    assert process.returncode == 130


@pytest.mark.long
def test_a_terminal_that_is_not_utf8():
    result = quadwalks("report", "simple", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.isascii() and "Bousquet-Melou" in result.stdout


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "below").mkdir()
    for name, steps in (("a.json", "gessel"), ("below/b.JSON", "N E S SW")):
        WalkModel(steps).group().order(certificate=True)[1].save(tmp_path / name)
    (tmp_path / "notes.txt").write_text("not a certificate")
    return tmp_path


def test_verify_files_and_directories(capsys, folder):
    assert main(["verify", str(folder)]) == 0
    out, err = capsys.readouterr()
    assert "order 8" in out and "infinite" in out and "Proof" not in out and not err
    assert out.endswith("2 of 2 certificates hold\n")
    assert main(["verify", "--proof", str(folder / "a.json")]) == 0
    assert "Proof." in capsys.readouterr().out
    assert main(["verify", "-q", str(folder)]) == 0
    assert capsys.readouterr() == ("", "")


def test_verify_names_each_failure_and_goes_on(capsys, folder):
    data = json.loads((folder / "a.json").read_text())
    data["model"]["steps"][0][-1] = "2"
    (folder / "0-false.json").write_text(json.dumps(data))
    assert main(["verify", str(folder)]) == 1
    out, err = capsys.readouterr()
    assert "0-false.json: the proof fails" in err and err.count("\n") == 1
    assert "0-false" not in out and out.endswith("2 of 3 certificates hold\n")
    (folder / "cut.json").write_text(json.dumps(data)[:50])
    assert main(["verify", str(folder)]) == 2
    assert "cut.json: the certificate is damaged" in capsys.readouterr().err


def test_verify_does_not_pass_an_empty_directory(capsys, tmp_path):
    assert main(["verify", str(tmp_path)]) == 2
    assert "holds no .json file" in capsys.readouterr().err
