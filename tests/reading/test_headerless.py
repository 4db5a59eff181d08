"""Files with no header, where a silent misread is the danger."""

import contextlib
import itertools

import pytest

import twt_bnb as twt

from helpers.oracle import rows_of

JOBS = twt.generate(12, seed=1)
ROWS = rows_of(JOBS)


def lines(rows, order="pwd", separator=" "):
    return "".join(separator.join(str(row["pwd".index(role)]) for role in order) + "\n" for row in rows)


def lists(rows, order="pwd", width=1000):
    vectors = [[str(row["pwd".index(role)]) for row in rows] for role in order]
    return "".join(" ".join(vector[at : at + width]) + "\n" for vector in vectors for at in range(0, len(rows), width))


@pytest.mark.parametrize("order", ["pwd", "pdw"])
def test_layouts_and_orders_are_inferred(write, order):
    body = lines(ROWS, order)
    numbered = "".join(f"{k} {line}\n" for k, line in enumerate(body.splitlines(), 1))
    named = "".join(f"J{k} {line}\n" for k, line in enumerate(body.splitlines(), 1))
    forms = [
        body,
        "12\n" + body,
        "12 3\n" + body,
        "my data\n12\n" + body,
        numbered,
        named,
        lines(ROWS, order, ","),
    ]
    forms += [lists(ROWS, order, width) for width in (1, 4, 5, 6, 100)] + ["12\n" + lists(ROWS, order)]
    for text in forms:
        jobs = twt.read(write(text))
        assert rows_of(jobs) == ROWS, text
        assert "inferred" in jobs.notes[0]


def test_blocks_with_answers(write):
    text = "".join(f"data.{n}:\r\n{n}\r\n{lines(ROWS[:n])}\r\nopt:\r\n77\r\n3 1 2\r\n\r\n" for n in (11, 12))
    assert [(jobs.name, rows_of(jobs)) for jobs in twt.read_all(write(text))] == [
        ("data.11", ROWS[:11]),
        ("data.12", ROWS),
    ]
    with pytest.raises(twt.InputError, match="2 instances"):
        twt.read(write(text))


def test_the_job_count_of_a_library_file_is_worked_out(write):
    batch = [rows_of(twt.generate(20, seed=seed)) for seed in range(6)]
    path = write("".join(lists(rows, width=10) for rows in batch))
    assert [rows_of(jobs) for jobs in twt.read_all(path)] == batch
    assert len(twt.read_all(path, jobs=40)) == 3
    with pytest.raises(twt.InputError, match="--jobs 7"):
        twt.read_all(path, jobs=7)


def test_no_order_of_generated_columns_is_misread(write):
    read = 0
    for seed, (tf, rdd) in enumerate(itertools.product((0.2, 0.6, 1), (0.2, 0.6, 1))):
        for n, order, form in itertools.product((5, 10, 40), itertools.permutations("pwd"), (lines, lists)):
            rows = rows_of(twt.generate(n, tf, rdd, seed))
            with contextlib.suppress(twt.InputError):
                assert rows_of(twt.read(write(form(rows, order)))) == rows, (n, tf, rdd, order)
                read += 1
    assert read > 80


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5 4 6\n3 7 9\n6 2 8\n4 5 12\n", "--columns"),
        ("30 2 50\n40 1 60\n", "--columns"),
        ("13\n" + lines(ROWS), "row 1 gives 13 jobs"),
        ("12\n" + lines(ROWS[:5]) + "4 5\n" + lines(ROWS[6:]), "row 7 has 2 values"),
        (lines(ROWS[:5]) + "4 x 5\n" + lines(ROWS[6:]), "row 6, column 2: 'x' is not a number"),
        (lines(ROWS[:5]) + "4O 1 50\n" + lines(ROWS[6:]), "'4O' is not a number"),
        (lines(ROWS[:5]) + "rush jobs\n" + lines(ROWS[5:]), "rush jobs"),
        ("12\n" + lines(ROWS) + "Setup times:\n1 2\n", "setup times"),
    ],
)
def test_doubt_and_damage_get_a_message(write, text, message):
    with pytest.raises(twt.InputError, match=message):
        twt.read(write(text))


def test_columns_give_the_order(write):
    assert rows_of(twt.read(write("5 4 6\n3 7 9\n"), "d,p,w")) == [(4, 6, 5), (7, 9, 3)]
    assert rows_of(twt.read(write("5 4 6 1\n3 7 9 1\n"), ["p", "_", "d", "w"])) == [(5, 1, 6), (3, 1, 9)]


def test_wild_files(data, listed):
    for row in listed("wild/expected.tsv"):
        path = data / "wild" / row["file"]
        if row["expected"].startswith("a refusal"):
            assert twt.solve(twt.read(path)).objective == 448
        else:
            expected = [float(word) for word in row["expected"].split("(")[0].split(",")[0].split()]
            assert [twt.solve(jobs).objective for jobs in twt.read_all(path)] == expected, path


def test_public_files_are_read_in_their_own_order(data):
    for folder, order in (
        ("tanaka", "due date, weight"),
        ("geiger", "weight, due date"),
        ("orlib", "weight, due date"),
    ):
        for path in sorted((data / folder).iterdir())[:: 1 if folder == "orlib" else 3]:
            assert f"processing time, {order}" in twt.read_all(path)[0].notes[0], path
