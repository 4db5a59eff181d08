import contextlib
import csv
import json
import os
import signal
import subprocess
import sys

import openpyxl
import pytest

import twt_bnb as twt
from twt_bnb.cli.arguments import parser

from helpers.oracle import rows_of
from helpers.paths import EXAMPLES

EXAMPLE = EXAMPLES / "workshop.csv"
COMMAND = [sys.executable, "-m", "twt_bnb"]
NAMES = ["=1+1", "@SUM(A1)", "a;=2", "\x1b[31mred", "[bold]x[/bold]", r"$\frac{$", "two\nlines", "\u202eabc"]


def library(*sizes):
    return "".join(f"{n}\n" + "".join(f"{p} {w} {d}\n" for p, w, d in rows_of(twt.generate(n, seed=n))) for n in sizes)


@pytest.fixture
def hostile(write):
    return write(json.dumps([{"name": name, "p": 2, "w": 1, "d": k} for k, name in enumerate(NAMES)]), "in.json")


def test_solve_prints_a_schedule_and_keeps_notes_apart(cli):
    ran = cli("solve", EXAMPLE)
    assert ran.code == 0
    assert "Gearbox housing" in ran.out
    assert f"optimal, total weighted tardiness {twt.solve(twt.read(EXAMPLE)).objective:g}" in ran.out
    assert ran.err.startswith("note: read 10 jobs") and ran.err.count("\n") == 1


def test_json_has_a_line_for_each_instance(cli, write):
    path = write(library(9, 20, 30), "set.txt")
    objects = cli("solve", path, "--json").objects
    assert [found["name"] for found in objects] == ["set-1", "set-2", "set-3"]
    assert {"status", "stop_reason", "gap", "sequence", "start_times", "tardiness", "stats"} < set(objects[0])
    expected = [found["objective"] for found in objects]
    for options in (["--workers", 2], ["--workers", 2, "--split", "--bound", "capacity"], ["--threads", 2]):
        assert [found["objective"] for found in cli("solve", path, "--json", *options).objects] == expected
    assert cli("solve", path, "--json", "--instance", 2).objects[0]["objective"] == expected[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.csv"], "missing.csv: cannot read it"),
        (["solve", EXAMPLE, "--instance", 2], "from 1 to 1"),
        (["solve", EXAMPLE, "--gap", 5], "gap"),
        (["solve", EXAMPLE, "--output", "x.doc"], "must end in"),
        (["solve", EXAMPLE, "--output", "no/such/x.csv"], "cannot write"),
        (["solve", EXAMPLE, "--output", EXAMPLE], "would overwrite the input"),
        (["compare", EXAMPLE, "--methods", "best"], "method must be"),
        (["generate", -1], "n must be"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, message):
    ran = cli(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_certificates_round_trip(cli, write, tmp_path):
    path, proof = write(library(9, 14), "set.txt"), tmp_path / "proof.json"
    objective = cli("solve", path, "--certificate", proof, "--json").objects[1]["objective"]
    assert f"optimal, at {objective}" in cli("verify", path, tmp_path / "proof-2.json").out
    value = cli("bound", EXAMPLE, "--certificate", proof, "--json").objects[0]["value"]
    assert "checking: 0% of the steps" in cli("verify", EXAMPLE, proof, "--verbose").err
    assert cli("verify", EXAMPLE, proof, "--json").objects[0]["lower_bound"] == value
    rejected = cli("verify", path, proof)
    assert (rejected.code, rejected.out) == (1, "")
    assert "other data" in rejected.err


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".json"])
def test_generated_files_read_back(cli, tmp_path, suffix):
    assert cli("generate", 15, "--seed", 4, "--output", tmp_path / f"a{suffix}").code == 0
    assert twt.read(tmp_path / f"a{suffix}") == twt.generate(15, seed=4)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_written_schedule_reads_back_in_running_order(cli, tmp_path, suffix):
    objective = cli("solve", EXAMPLE, "--json", "--output", tmp_path / f"a{suffix}").objects[0]["objective"]
    assert twt.read(tmp_path / f"a{suffix}").cost(range(10)) == objective


def test_names_stay_text(cli, hostile, tmp_path):
    for suffix in (".csv", ".xlsx", ".json"):
        ran = cli("solve", hostile, "--output", tmp_path / f"a{suffix}", "--plot", tmp_path / "a.svg")
        assert ran.code == 0
        assert "[bold]x[/bold]" in ran.out
        assert all(line.isprintable() for line in ran.out.split("\n"))
    with open(tmp_path / "a.csv", encoding="utf-8-sig") as file:
        names = [row["job"] for row in csv.DictReader(file)]
    assert {"'=1+1", "'@SUM(A1)", r"\x1b[31mred"} < set(names)
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active]
    assert {cell.data_type for cell in cells} == {"s"}
    assert "=1+1" in [cell.value for cell in cells]
    assert json.loads((tmp_path / "a.json").read_text())["names"] == NAMES


def test_a_failed_write_keeps_the_old_file_and_the_answer(cli, write, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    target = write("old", "out.csv")
    monkeypatch.setattr(os, "fsync", full)
    ran = cli("solve", EXAMPLE, "--output", target)
    assert (ran.code, target.read_text(), list(target.parent.iterdir())) == (2, "old", [target])
    assert "optimal" in ran.out and "No space" in ran.err


def test_dates_appear_in_the_schedule(cli, write):
    ran = cli("solve", write("p,d\n1.5,2026-01-02\n"), "--start", "2026-01-01 08:00", "--unit", "hours")
    assert "2026-01-01 09:30:00" in ran.out


def test_compare_prints_a_table_and_draws(cli, tmp_path):
    ran = cli("compare", EXAMPLE, "--methods", "sub_a,sa_b", "--iterations", 50, "--plot", tmp_path / "a.png")
    assert [line.split()[0] for line in ran.out.splitlines()] == ["method", "sub_a", "sa_b"]
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("n", [0, 10, 100])
def test_the_gantt_chart_marks_tardy_jobs(n):
    result = twt.solve(twt.generate(n))
    labels = twt.plot.gantt(result).axes[0].get_legend_handles_labels()[1]
    assert f"tardy ({(result.tardiness > 0).sum()})" in labels and "due date" in labels
    assert twt.plot.progress(result).axes[0].lines[1].get_ydata()[-1] == result.lower_bound


def test_a_missing_extra_names_its_install_command(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    ran = cli("solve", EXAMPLE, "--plot", tmp_path / "a.png")
    assert ran.code == 2
    assert 'pip install "twt-bnb[plot]"' in ran.err


def test_a_small_solve_from_standard_input_imports_no_extra():
    command = [sys.executable, "-X", "importtime", "-m", "twt_bnb", "solve", "-"]
    ran = subprocess.run(command, input=EXAMPLE.read_text(), capture_output=True, text=True, check=True)
    assert "stdin: optimal" in ran.stdout
    assert not [name for name in ("rich", "openpyxl", "matplotlib", "distributed") if f" {name}" in ran.stderr]


@pytest.mark.posix
def test_ctrl_c_keeps_the_batch_and_the_best_so_far(write, tmp_path):
    command = [
        *COMMAND,
        "solve",
        write(library(9, 3000, 10)),
        "--json",
        "--verbose",
        "-o",
        tmp_path / "a.json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        first = json.loads(process.stdout.readline())
        next(line for line in process.stderr if " s  best" in line and float(line.split()[0]) > 1)
        process.send_signal(signal.SIGINT)
        second = json.loads(process.communicate()[0])
    assert (process.returncode, first["status"], second["stop_reason"]) == (130, "optimal", "interrupted")
    assert len(json.loads((tmp_path / "a.json").read_text())) == 2


@pytest.mark.posix
def test_a_terminal_gets_live_progress(write):
    screen, terminal = os.openpty()
    command = [*COMMAND, "solve", write(library(2000, 2001)), "--time-limit", "1"]
    environment = {"TERM": "xterm", "COLUMNS": "120"} | {k: v for k, v in os.environ.items() if k.startswith("PY")}
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, env=environment):
        os.close(terminal)
        try:
            while chunk := os.read(screen, 4096):
                shown += chunk
        except OSError:
            pass  # how Linux reports the other end closing
    os.close(screen)
    assert all(word in shown for word in (b"best", b"bound", b"gap", b"nodes", b"1/2"))


@pytest.mark.posix
def test_sigterm_restores_the_cursor_and_saves_the_best(write, tmp_path):
    screen, terminal = os.openpty()
    command = [*COMMAND, "solve", write(library(3000)), "--time-limit", "60", "-o", tmp_path / "a.json"]
    environment = {"TERM": "xterm"} | {k: v for k, v in os.environ.items() if k.startswith("PY")}
    hide, show, shown = b"\x1b[?25l", b"\x1b[?25h", b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, env=environment) as process:
        os.close(terminal)
        while b"best" not in shown:
            shown += os.read(screen, 4096)
        process.terminate()
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 143 and 0 <= shown.rfind(hide) < shown.rfind(show)
    assert json.loads((tmp_path / "a.json").read_text())["stop_reason"] == "interrupted"


def test_every_flag_has_help():
    commands = parser()._subparsers._group_actions[0].choices
    assert [action.dest for command in commands.values() for action in command._actions if not action.help] == []


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".tsv"])
def test_the_template_solves_as_it_is_and_replaces_nothing(cli, tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    assert cli("template", path).code == 0
    ran = cli("solve", path)
    assert ran.code == 0 and "setup before" in ran.out and "warning" not in ran.err
    jobs = twt.read(path)
    if suffix == ".xlsx":
        assert (jobs.machines, jobs.breaks) == (("East", "West"), {0: [(0, 30), (120, 180)]})
    assert (jobs.first_setups[1] if suffix == ".xlsx" else jobs.first_setups).tolist() == [5, 5, 10]
    assert "exists" in cli("template", path).err


def test_check_shows_the_reading_and_the_load(cli, write):
    path = write("job,p (h),d (min),Status\nA,2,120,open\nB,1,240,done\n")
    [facts] = cli("check", path, "--json").objects
    assert [column["read_as"] for column in facts["columns"]] == ["name", "processing time", "due date", "ignored"]
    assert facts["first_rows"][1] == {"job": "B", "processing_time": 1, "weight": 1, "due_date": 4}
    text = cli("check", path).out
    assert "warning: column 'Status'" in text and "the load is 75%" in text and "optimal" not in text


def test_a_chart_finds_a_font_or_says_that_there_is_none(cli, write, tmp_path, monkeypatch):
    import matplotlib.font_manager as fonts

    path, other = write("job,p,d\n\u24b6 \u6ce8\u6587,1,1\n"), fonts.findfont("STIXGeneral")
    monkeypatch.setattr(fonts, "findSystemFonts", lambda: [other])
    ran = cli("solve", path, "--plot", tmp_path / "plan.png")
    assert ran.code == 0 and "no installed font has '\u6587\u6ce8'" in ran.err
