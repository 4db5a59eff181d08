"""From the core's trail to the steps that the checker follows. The checker trusts none of it."""

import json
from typing import Any

from ..checker.claims import MAX_BYTES
from .outcome import Branch, Outcome

SHARE = 0.9  # of a certificate's bytes; the rest is for its schedule
MOST_JOBS = 5000  # the checker's precedences take 64 bytes for each pair


def too_many_jobs(evidence: dict[str, Any]) -> bool:
    return len(evidence["kept"]) > MOST_JOBS and evidence["goal"] > 0


def joined_evidence(root: Outcome) -> dict[str, Any] | None:
    """The trails of a split search, as if one run had taken each branch in turn. None if one cannot serve.

    A branch that no task took was closed by its parent's steps, once a better schedule was known.
    """
    if not (root.evidence and root.evidence.get("divided")):
        return None
    trail: list[tuple[str, list[int]]] = []
    goal, stack = root.evidence["goal"], [Branch(0, {}, root)]  # the branch in hand, on top of the open ones
    while stack:
        outcome = stack.pop().outcome
        if outcome:
            if not outcome.evidence or outcome.evidence["trail"] is None or outcome.evidence["searched_capacity"]:
                return None
            for name, values in outcome.evidence["trail"]:
                trail.append((name, [values[0] + len(stack)] if name == "resumed" else values))
            goal = min(goal, outcome.evidence["goal"])
        if outcome and outcome.branches:
            stack += outcome.branches
        elif stack:
            trail.append(("resumed", [len(stack) - 1]))
    return root.evidence | {"trail": trail, "goal": goal}


def proof_of(evidence: dict[str, Any]) -> dict[str, Any] | None:
    """None if the checker could not read it."""
    if evidence["trail"] is None or too_many_jobs(evidence):
        return None
    steps: list[list[Any]] = []
    lists: dict[str, list[list[int]]] = {"prices": [], "multipliers": []}
    repriced: list[int] = []
    tree: list[list[Any]] = []
    ours: list[int] = []  # the open branches, in the solver's order
    theirs: list[int] = []  # and in the checker's

    def place(kind: str, values: list[int]) -> int:
        lists[kind] += [values] * (lists[kind][-1:] != [values])
        return len(lists[kind]) - 1

    def end_branch() -> None:
        """With setups and idle time, the checker's labels can fall just short of the solver's."""
        if steps and steps[-1][0] == "multipliers" and not (tree or "horizon" in evidence):
            steps.append(["search", []])

    def drop_branches() -> None:
        del steps[next((at for at, step in enumerate(steps) if step[0] == "split"), len(steps)) :]

    for name, values in evidence["trail"]:
        if name in ("priced", "labelled"):
            kind = "prices" if name == "priced" else "multipliers"
            step = [kind, place(kind, values)]
            steps += [step] * (steps[-1:] != [step])
        elif name == "changed over":
            steps.append(["changeovers", place("prices", values[1:]), values[0]])
        elif name == "clocked":
            steps.append(["clock", values[0], values[1:]])
        elif name == "bucketed":
            steps.append(["buckets", *values[:2], values[2:]])
        elif name == "timed":
            steps.append(["precedences", values[0], []])
        elif name == "ordered":
            steps[-1][2].append(values)
        elif name == "searched" and values[0] >= evidence["goal"]:
            _, span, slots, *jobs = values
            epochs = [jobs[at : at + slots] for at in range(0, len(jobs), max(slots, 1))]
            steps.append(
                ["search", span, epochs] if any(each != epochs[0] for each in epochs) else ["search", jobs[:slots]]
            )
        elif name == "swept" and values[0] >= evidence["goal"]:
            if values[2]:  # at the root, so it is the whole proof
                drop_branches()
            steps.append(["sweep", bool(values[1])])
            if values[2]:
                break
        elif name == "entered":
            tree.append([*values[:2], place("prices", values[2:])])
        elif name == "split":
            ours.append(len(steps))
            theirs.append(len(steps))
            steps.append(["split", *values])
        elif name == "resumed":
            branch, ours[values[0]] = ours[values[0]], ours[-1]
            end_branch()
            steps.append(["resume", theirs.index(branch)])
            ours.pop()
            theirs.remove(branch)
        elif name == "gave up":
            drop_branches()
        elif name == "repriced" and evidence["searched_capacity"]:
            repriced.append(place("prices", values))
        elif name == "visited" and evidence["searched_capacity"]:
            members = sum((word % 2**64) << 64 * at for at, word in enumerate(values[4:]))
            tree.append([f"{members:x}", *values[:3], repriced[values[3]]])
    end_branch()
    keys = ("merged", "kept", "origin", "unit", "mirrored", "width", "horizon", "price_scale", "scale")
    proof = {key: evidence[key] for key in keys if key in evidence} | {
        "tilts": evidence.get("precedences", []),
        "price_lists": lists["prices"],
        "multipliers": lists["multipliers"],
        "steps": steps + [["tree", tree]] * bool(tree),
    }
    return proof if len(json.dumps(proof)) <= SHARE * MAX_BYTES else None
