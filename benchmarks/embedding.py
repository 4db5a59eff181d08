"""The cost of a Bounder call from Python, Cython and C, the network bound's strength, and the examples."""

import importlib
import shutil
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from common import announce, instances, timed
from richer_sets import cases, load

import twt_bnb as twt

EXAMPLES = Path(__file__).parents[1] / "examples"
LARGE = [f"plant/paint-{orders}-2.json" for orders in (100, 200, 500)]
LARGE += ["plant/paint-50-1.json:seconds", "works/works-200-4-2.json", "works/works-1000-12-2.json"]


def microseconds(call: Callable[[], object], number: int = 20) -> float:
    return 1e6 * min(timeit.repeat(call, number=number, repeat=3)) / number


def call_costs(folder: str) -> None:
    """Means over the children along an optimal schedule of 100 jobs."""
    jobs = twt.generate(100)
    shutil.copytree(EXAMPLES / "cython", folder, dirs_exist_ok=True)
    subprocess.run([sys.executable, "setup.py", "-q", "build_ext", "--inplace"], cwd=folder, check=True)
    sys.path.append(folder)
    search, bounder = importlib.import_module("depth_first").Search(jobs.ticks), twt.Bounder(jobs)
    order = twt.solve(jobs).sequence

    def from_python(prefix: list[int], iterations: int, parent: twt.State) -> object:
        return bounder.bound(prefix, iterations=iterations, state=parent.copy())

    for warm, iterations in ((True, 0), (True, 20), (False, 0), (False, 20)):
        python, cython, repeats = [], [], 10 if iterations else 200
        for depth in range(1, 100, 7):
            prefix, parent = order[:depth], twt.State()
            if warm:
                bounder.bound(prefix[:-1], state=parent)
            python.append(microseconds(partial(from_python, prefix, iterations, parent), repeats))
            both, setup = (microseconds(partial(search.bound, prefix, iterations, warm, k), 1) for k in (repeats, 0))
            cython.append((both - setup) / repeats)
        print(
            f"{'warm' if warm else 'cold'}, {iterations} iterations: Python {sum(python) / len(python):.1f} us "
            f"(most {max(python):.1f}), Cython {sum(cython) / len(cython):.1f} us",
            flush=True,
        )


def network_bounds(folder: str) -> None:
    program, prefix, best_first = Path(folder, "child"), twt.get_prefix(), importlib.import_module("best_first")
    flags = f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-ltwt_bnb"
    subprocess.run(["cc", "-O2", Path(__file__).with_name("child_bound.c"), "-o", program, *flags], check=True)
    for case in cases(r"plant/paint-(30|50)-.\.json$"):
        jobs, best = case.jobs, twt.solve(case.jobs)
        bounder, seconds = timed(partial(twt.Bounder, jobs, bound="network"))
        columns = [len(jobs), len(jobs.first_setups)], jobs.ticks, jobs.families, jobs.setups, jobs.first_setups
        text = " ".join(str(value) for column in (*columns, best.sequence) for value in np.ravel(column))
        line = f"{case.name}: optimum {best.objective}, capacity {twt.Bounder(jobs).bound()}, network {bounder.bound()}"
        line += f" in {seconds:.2f} s; from C, {subprocess.check_output(program, input=text, text=True).strip()}"
        if len(jobs) == 30:
            (cost, _), seconds = timed(partial(best_first.best_first, jobs, bound="network"))
            line += f"; best first proves {cost} in {seconds:.1f} s"
        print(line, flush=True)


def large_book(name: str) -> None:
    jobs = load(name)
    plan, pricer = twt.solve(jobs, 3), twt.Pricer(jobs)
    bounder, seconds = timed(partial(twt.Bounder, jobs, bound="network"))
    network = bounder.bound() if bounder.has_network else None
    line = f"{name}: plan {plan.objective}, capacity {twt.Bounder(jobs).bound()}, network {network} in {seconds:.1f} s"
    prefix = [sequence[:2] for sequence in plan.sequences]
    proof, made = timed(partial(bounder.certificate, prefix))
    checked = timed(partial(twt.verify, jobs, proof, prefix=prefix, memory_limit=8 * 10**9))[1]
    line += f"; a node's proof in {made:.1f} s, checked in {checked:.1f} s"
    price = partial(pricer.paths, [plan.objective / len(jobs)] * len(jobs))
    try:
        line += f"; first path in {timed(price)[1]:.3f} s, the next in {timed(price)[1]:.3f} s"
    except twt.InputError as error:
        line += f"; {error}"
    print(line, flush=True)


def column_generation() -> None:
    generate_columns = importlib.import_module("column_generation").column_generation
    for machines in 2, 4:
        jobs = twt.generate(40, seed=1, machines=machines)
        (bound, rounds), seconds = timed(partial(generate_columns, jobs))
        print(
            f"column generation on {machines} machines: {bound:.2f} in {rounds} rounds, {seconds:.1f} s; network "
            f"{twt.Bounder(jobs, bound='network').bound()}, optimum {twt.solve(jobs).objective}",
            flush=True,
        )


def with_pybnb(selection: str) -> None:
    solve = importlib.import_module("pybnb_problem").solve
    for number, jobs, optimum in instances(selection):
        for trivial in (False, True):
            found = solve(jobs, trivial, time_limit=60)
            print(
                f"wt40 {number}, {'trivial bound' if trivial else 'Bounder'}: {found.solution_status} "
                f"{found.objective} (optimum {optimum}), {found.nodes:,} nodes, {found.wall_time:.1f} s",
                flush=True,
            )


if __name__ == "__main__":
    announce()
    sys.path.append(str(EXAMPLES))
    with tempfile.TemporaryDirectory() as scratch:
        call_costs(scratch)
        network_bounds(scratch)
    column_generation()
    for book in LARGE:
        large_book(book)
    with_pybnb(sys.argv[1] if len(sys.argv) > 1 else "wt40:46,96")
