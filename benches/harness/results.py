"""What was measured, its JSON form, and the rules that turn times into a ratio."""

import json
import os
import platform
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

# A shorter time counts as this.
FLOOR = 0.1

# Besides the verdicts, a run can end in "error", in "timeout" at the limit, or "stopped" before it.
DECIDED = ("equivalent", "different")

# The flags of the paper's algorithms, and the suites on which they run.
LEVELS = {"levels": "--cuts levels", "minimal": "--cuts minimal", "window": "--window 1"}
LEVELS_SUITES = ("classic", "paper", "synth")


@dataclass
class Run:
    verdict: str
    seconds: float
    peak_bytes: int


@dataclass
class Ratio:
    """eclor's time over the best peer's."""

    value: float
    # Every peer was stopped early, so the true ratio is at most this.
    is_bound: bool
    # Both finished within the floor, so it is left out of the means.
    is_trivial: bool


@dataclass
class Result:
    suite: str
    name: str
    expected: str
    limit: float
    prove: Run
    certificate_bytes: int = 0
    # "check", and on slow pairs "no_check", "one_thread" and "two_threads".
    others: dict[str, Run] = field(default_factory=dict)
    peers: dict[str, Run] = field(default_factory=dict)
    # The paper's algorithms, by the names of `LEVELS`. One that is not exact where it must be is an error.
    levels: dict[str, Run] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.suite}/{self.name}"

    @property
    def solved(self) -> bool:
        return self.prove.verdict == self.expected and not self.wrong

    @property
    def wrong(self) -> bool:
        """Whether eclor did worse than give up: a false verdict, or a certificate that fails."""
        verdicts = {run.verdict for run in (self.prove, *self.others.values(), *self.levels.values())}
        return bool(verdicts & {*DECIDED, "rejected", "error"} - {self.expected})

    def best_peer(self) -> tuple[str, Run] | None:
        """The fastest peer with the right verdict."""
        right = [(name, run) for name, run in self.peers.items() if run.verdict == self.expected]
        return min(right, key=lambda entry: entry[1].seconds, default=None)

    def own_seconds(self) -> float:
        return max(self.prove.seconds, FLOOR) if self.solved else 2 * self.limit

    def peer_seconds(self) -> float:
        """The best peer's time, or the least that it can be if the peers were stopped early."""
        if best := self.best_peer():
            return max(best[1].seconds, FLOOR)
        stopped = [run.seconds for run in self.peers.values() if run.verdict == "stopped"]
        return max(min(stopped, default=2 * self.limit), FLOOR)

    def ratio(self) -> Ratio | None:
        if not self.peers:
            return None
        own, peer = self.own_seconds(), self.peer_seconds()
        is_bound = not self.best_peer() and peer < 2 * self.limit
        return Ratio(own / peer, is_bound, is_trivial=own == peer == FLOOR and not is_bound)


@dataclass
class Results:
    machine: str
    peers: str = "none"
    pairs: list[Result] = field(default_factory=list)

    def suites(self) -> list[str]:
        return list(dict.fromkeys(result.suite for result in self.pairs))

    def of(self, *suites: str) -> list[Result]:
        return [result for result in self.pairs if result.suite in suites]

    def save(self, path: Path) -> None:
        partial = path.with_suffix(".partial")
        partial.write_text(json.dumps(asdict(self), indent=1), encoding="utf-8")
        partial.replace(path)

    @staticmethod
    def load(path: Path) -> "Results":
        def result(saved: dict[str, Any]) -> Result:
            for key in ("others", "peers", "levels"):
                saved[key] = {name: Run(**run) for name, run in saved.get(key, {}).items()}
            saved["prove"] = Run(**saved["prove"])
            return Result(**saved)

        saved = json.loads(path.read_text(encoding="utf-8"))
        saved["pairs"] = [result(pair) for pair in saved["pairs"]]
        return Results(**saved)


def cores() -> int:
    return len(os.sched_getaffinity(0))


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{model[1] if model else platform.machine()}, {cores()} cores, {memory:.0f} GiB"
