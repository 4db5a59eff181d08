"""The flags of a morning's run, from the files that a planner has."""

import pytest

import twt_bnb as twt

BOOK = """order,family,processing time,weight,due date
gate,red,30,1,200
sign,white,20,1,200
box,red,10,1,200
"""
CHANGES = "from \\ to,white,red,black\nstart,9,9,9\nwhite,,5,5\nred,30,,10\nblack,40,25,\n"


@pytest.fixture
def book(write):
    return write(BOOK), "--setups", write(CHANGES, "changes.csv")


def names(result):
    return [result["names"][job] for job in result["sequence"]]


@pytest.mark.parametrize(
    ("mounted", "cost"),
    [((), 14), (("--mounted", "white"), 5), (("--mounted", "RED"), 30), (("--mounted", "black"), 45)],
)
def test_what_is_mounted_gives_the_first_setups(cli, book, mounted, cost):
    (result,) = cli("solve", *book, "--setup-weight", 1, *mounted, "--json").objects
    assert (result["status"], result["objective"]) == ("optimal", cost)


def test_each_machine_has_its_own_mounted_family(cli, book):
    flags = "--setup-weight", 1, "--machines", "East,West", "--json"
    (result,) = cli("solve", *book, *flags, "--mounted", "west=red, East=white").objects
    assert (result["objective"], [sorted(line) for line in result["sequences"]]) == (0, [[1], [0, 2]])
    assert "'North'".lower() in cli("solve", *book, *flags, "--mounted", "North=red").err.lower()
    assert "'green'" in cli("solve", *book, *flags, "--mounted", "green").err
    assert "--setups" in cli("solve", book[0], "--mounted", "red").err


def test_a_status_column_names_skip_and_skip_settles_it(cli, write):
    path = write("order,p,w,d,Status\na,1,1,1,Open\nb,2,1,1,Completed\nc,3,1,1,cancelled\nd,4,1,1,\n")
    assert "--skip" in cli("solve", path).err
    ran = cli("solve", path, "--skip", "status=completed,Cancelled", "--json")
    assert (ran.objects[0]["names"], "warning" in ran.err) == (["a", "d"], False)
    assert cli("solve", path, "--skip", "State=Completed").code == 2
    assert "warning" in cli("solve", path, "--skip", "Status=Complete").err


def test_priority_words_become_weights(cli, write):
    path = write("order,p,priority,d\na,1,High,0\nb,2,low,0\n")
    refused = cli("solve", path)
    assert (refused.code, "--priorities" in refused.err) == (2, True)
    assert twt.read(path, priorities="High=5,Low=1.5").weights.tolist() == [5, 1.5]
    assert twt.read(path, priorities={"high": 3, "Low": 1}).weights.tolist() == [3, 1]
    with pytest.raises(twt.InputError, match="'low'"):
        twt.read(path, priorities="High=5")


@pytest.mark.parametrize(("due_at", "hours"), [(None, 16), ("16:00", 32), ("24:00", 40)])
def test_due_at_is_the_time_of_a_date_that_has_none(write, due_at, hours):
    path = write("order,hours needed,w,due,release\na,1,1,2026-03-17,2026-03-17\nb,1,1,2026-03-17 09:00,\n")
    jobs = twt.read(path, start="2026-03-16 08:00", due_at=due_at)
    assert (jobs.due_dates.tolist(), jobs.release_dates.tolist()) == ([hours, 25], [16, 0])


def test_a_quantity_multiplies_the_time_for_one_piece(write):
    path = write("order,minutes per piece,Lot,w,d\na,1.5,10,1,9\nb,2,3,1,9\n")
    with pytest.raises(twt.InputError, match="quantity="):
        twt.read(path)
    assert twt.read(path, columns="quantity=Lot").processing_times.tolist() == [15, 6]


def test_frozen_jobs_run_first_in_their_order(cli, write):
    table = "order,p,w,d,frozen\na,1,9,0,\nb,5,1,0,{}\nc,7,1,0,{}\n"
    assert names(cli("solve", write(table.format(2, 1)), "--json").objects[0]) == ["c", "b", "a"]
    two = "--machines", "East,West", "--json"
    assert cli("solve", write(table.format("West: 1", "east: 1")), *two).objects[0]["sequences"] == [[2], [1, 0]]
    assert "East: 2" in cli("solve", write(table.format(2, 1)), *two).err
    assert "another job has place 1" in cli("solve", write(table.format(1, 1))).err


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
@pytest.mark.parametrize("machines", [1, 2])
def test_a_new_plan_stays_near_the_earlier_one(cli, write, tmp_path, suffix, machines):
    def book(rows):
        return write("order,p,w,d\n" + "".join(f"{name},2,1,{due}\n" for name, due in rows))

    def lines(result, kept):
        sequences = result.get("sequences", [result["sequence"]])
        return [[result["names"][job] for job in line if result["names"][job] in kept] for line in sequences]

    plan, flags = tmp_path / f"plan{suffix}", ("--machines", machines, "--json")
    (before,) = cli("solve", book(zip("fbdaec", range(2, 14, 2), strict=True)), *flags, "--output", plan).objects
    ran = cli("solve", book([*((name, 99) for name in "abcde"), ("rush", 2)]), *flags, "--initial", plan)
    (after,) = ran.objects
    assert (after["objective"], lines(after, set("abcde"))) == (0, lines(before, set("abcde")))
    assert "0 of the earlier plan's 5 remaining jobs moved; 1 are gone, and 1 are new" in ran.err


def test_an_earlier_plan_never_costs_the_optimum():
    for seed in range(20):
        earlier = twt.solve(twt.generate(9, 0.6, 0.4, seed + 99, machines=1 + seed % 2))
        jobs = twt.generate(8 + seed % 3, 0.6, 0.4, seed, machines=1 + seed % 2, max_setup=9, families=3)
        result = twt.solve(jobs, initial=earlier, certify=True)
        assert result.objective == twt.verify(jobs, result.certificate) == twt.solve(jobs).objective


def test_a_file_holds_the_flags_and_the_command_line_overrules_it(cli, book, write):
    flags = write(f'# every morning\n--setups "{book[2]}"\n--setup-weight 1 --mounted red\n--time-limit 9\n', "flags")
    assert cli("solve", book[0], "--flags", flags, "--json").objects[0]["objective"] == 30
    assert cli("solve", book[0], "--mounted", "white", "--flags", flags, "--json").objects[0]["objective"] == 5
    assert cli("check", book[0], "--flags", flags).code == 0
    for name in flags, book[2]:
        assert cli("solve", book[0], "--flags", flags, "--certificate", name).code == 2


def test_the_table_ends_with_the_figures(cli, write):
    ran = cli("solve", write("order,p,w,d\na,5,1,4\nb,1,9,5\nc,2,1,3\n"))
    rows = [line.split() for line in ran.out.splitlines()]
    assert ["orders", "late", "1", "3", "2"] in rows
    assert ["cost", "4", "15", "30"] in rows
