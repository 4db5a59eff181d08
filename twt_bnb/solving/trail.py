"""From the core's trail to the steps that the checker follows. The checker trusts none of it."""

import json
from typing import Any

from ..checker.claims import MAX_BYTES
from .outcome import Branch, Outcome

SHARE = 0.9  # of a certificate's bytes; the rest is for its schedule
MOST_JOBS = 5000  # the checker's precedences take 64 bytes for each pair
KEYS = "part released_by centre merged kept origin unit mirrored width horizon tick successors price_scale scale"


def too_many_jobs(evidence: dict[str, Any]) -> bool:
    return len(evidence["kept"]) > MOST_JOBS and evidence["goal"] > 0


def joined_evidence(root: Outcome) -> dict[str, Any] | None:
    """The trails of a split search, as if one run had taken each branch in turn. None if one cannot serve.

    A branch that no task took has the bound of its parent's steps.
    """
    if not (root.evidence and root.evidence.get("divided")):
        return None
    trail: list[tuple[str, list[int]]] = []
    goal, stack = root.evidence["goal"], [Branch(0, {}, root)]  # the branch in hand, on top of the open ones
    while stack:
        outcome, left = stack.pop().outcome, []
        if outcome:
            if not outcome.evidence or outcome.evidence["trail"] is None or outcome.evidence["searched_capacity"]:
                return None
            if outcome.stop not in ("solved", "divided") and outcome.lower < root.lower:
                return None  # its branch was taken again
            names = [name for name, _ in outcome.evidence["trail"]]
            for name, values in outcome.evidence["trail"]:
                trail.append((name, [values[0] + len(stack)] if name == "resumed" else values))
            goal = min(goal, outcome.evidence["goal"])
            unfinished = names.count("split") - names.count("resumed")
            left = outcome.branches or [Branch(0, {})] * (unfinished + bool(unfinished))
        if left:
            stack += left
        elif stack:
            trail.append(("resumed", [len(stack) - 1]))
    if root.stop != "solved":
        goal = -((root.evidence["offset"] - root.lower) // root.evidence["unit"])
    return root.evidence | {"trail": trail, "goal": goal}


def proof_of(evidence: dict[str, Any]) -> dict[str, Any] | None:
    """Steps that prove the bound of the run, whether or not it was stopped. None if the checker could not read them."""
    if evidence["trail"] is None or too_many_jobs(evidence):
        return None
    proof = _Proof(evidence)
    for name, values in evidence["trail"]:
        if not proof.complete:
            proof.follow(name, values)
    proof.finish()
    document = {key: evidence[key] for key in KEYS.split() if key in evidence} | {
        "tilts": evidence.get("precedences", []),
        "price_lists": proof.lists["prices"],
        "multipliers": proof.lists["multipliers"],
        "steps": proof.steps + [["tree", proof.tree]] * bool(proof.tree),
    }
    return document if len(json.dumps(document)) <= SHARE * MAX_BYTES else None


class _Proof:
    def __init__(self, evidence: dict[str, Any]) -> None:
        self.goal, self.has_tree, self.several = evidence["goal"], evidence["searched_capacity"], "horizon" in evidence
        self.steps: list[list[Any]] = []
        self.lists: dict[str, list[list[int]]] = {"prices": [], "multipliers": []}
        self.repriced: list[int] = []
        self.tree: list[list[Any]] = []
        self.ours: list[int] = []  # the open branches, in the solver's order
        self.theirs: dict[int, int | None] = {}  # and in the checker's, each with its parent's last multipliers
        self.multipliers: int | None = None  # the last of the branch in hand, or else of its parent
        self.complete = False  # the rest of the trail is not needed

    def place(self, kind: str, values: list[int]) -> int:
        self.lists[kind] += [values] * (self.lists[kind][-1:] != [values])
        return len(self.lists[kind]) - 1

    def add(self, *step: Any) -> None:
        self.steps += [list(step)] * (self.steps[-1:] != [list(step)])

    def follow(self, name: str, values: list[int]) -> None:
        match name:
            case "priced":
                self.add("prices", self.place("prices", values))
            case "labelled":
                self.multipliers = self.place("multipliers", values)
                self.add("multipliers", self.multipliers)
            case "changed over":
                self.add("changeovers", self.place("prices", values[1:]), values[0])
            case "clocked":
                self.add("clock", values[0], values[1:])
            case "bucketed" if self.several:
                self.change_clock(values[0], ["buckets", *values[1:4], values[4:]])
            case "bucketed":
                self.add("buckets", *values[:2], values[2:])
            case "timed":
                self.steps.append(["precedences", values[0], []])
            case "ordered":
                self.steps[-1][2].append(values)
            case "searched" if values[0] >= self.goal:
                _, span, slots, *jobs = values
                epochs = [jobs[at : at + slots] for at in range(0, len(jobs), max(slots, 1))]
                self.add("search", *((span, epochs) if any(each != epochs[0] for each in epochs) else (jobs[:slots],)))
            case "swept" if values[0] >= self.goal:
                if values[2]:  # at the root, so it is the whole proof
                    self.drop_branches()
                    self.complete = True
                self.add("sweep", bool(values[1]))
            case "split":
                self.ours.append(len(self.steps))
                self.theirs[len(self.steps)] = self.multipliers
                self.steps.append(["split", *values])
            case "resumed":
                branch, self.ours[values[0]] = self.ours[values[0]], self.ours[-1]
                self.ours.pop()
                self.resume(branch)
            case "gave up" if values[0] >= self.goal:
                self.complete = True
            case "gave up":
                self.drop_branches()
                self.multipliers = None
            case "entered" if self.has_tree:
                self.tree = self.tree if values[0] else []  # a search begins again at its root
                prices = self.place("prices", values[2:]) if values[2:] else self.tree[values[0] - 1][2]
                self.tree.append([*values[:2], prices])
            case "repriced" if self.has_tree:
                self.repriced.append(self.place("prices", values))
            case "visited" if self.has_tree:
                members = sum((word % 2**64) << 64 * at for at, word in enumerate(values[4:]))
                self.tree.append([f"{members:x}", *values[:3], self.repriced[values[3]]])

    def change_clock(self, bound: int, step: list[Any]) -> None:
        """On several machines. An earlier clock matters only if it proved the goal, or if this one extends it."""
        self.complete = bound >= self.goal
        if not self.complete:
            clocks = [at for at, each in enumerate(self.steps) if each[0] == "buckets"]
            if clocks and not (self.steps[clocks[-1]][1] == step[1] and self.steps[clocks[-1]][3] < step[3]):
                del self.steps[clocks[0] :]
            self.steps.append(step)
            self.multipliers = None

    def end_branch(self) -> None:
        """The checker's labels can fall just short of the solver's, so a search follows. It is seldom needed."""
        if self.multipliers is not None and self.steps[-1][0] not in ("search", "sweep"):
            self.add("multipliers", self.multipliers)
            self.add(*(("sweep", False) if self.several else ("search", [])))

    def resume(self, branch: int) -> None:
        self.end_branch()
        self.steps.append(["resume", list(self.theirs).index(branch)])
        self.multipliers = self.theirs.pop(branch)

    def drop_branches(self) -> None:
        del self.steps[next((at for at, step in enumerate(self.steps) if step[0] == "split"), len(self.steps)) :]
        self.ours, self.theirs = [], {}

    def finish(self) -> None:
        """The branches that a stop left open have their parents' bounds."""
        for branch in list(self.theirs):
            self.resume(branch)
        if not self.tree:
            self.end_branch()
