"""Finds the best peer's time on a pair without waiting for the slow ones."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from .process import Process
from .results import Run

FIRST_TURN = 0.5
GROWTH = 1.25


@dataclass
class Entrant:
    name: str
    process: Process
    # Reads the verdict from what the peer printed.
    verdict: Callable[[str], str]


def race(entrants: list[Entrant], expected: str, patience: float, limit: float, lanes: int) -> dict[str, Run]:
    """Gives the peers turns, `lanes` at a time, until each has ended or has had the best one's time.

    A peer is suspended between its turns, so the best time is what it would be if each ran to the
    limit, while the whole race takes about that time for each peer, whichever of them wins.
    """
    runs: dict[str, Run] = {}

    def deadline() -> float:
        return min([patience, *(run.seconds for run in list(runs.values()) if run.verdict == expected)])

    def take_turn(entrant: Entrant, horizon: float) -> None:
        process = entrant.process
        if process.run_until(min(horizon, deadline())):
            runs[entrant.name] = Run(entrant.verdict(process.output), process.seconds, process.peak_bytes)

    try:
        with ThreadPoolExecutor(lanes) as pool:
            horizon = FIRST_TURN
            while waiting := [e for e in entrants if e.name not in runs and e.process.seconds < deadline()]:
                list(pool.map(take_turn, waiting, [horizon] * len(waiting)))
                horizon = max(horizon * GROWTH, horizon + FIRST_TURN)
    finally:
        for entrant in entrants:
            entrant.process.end()

    def unfinished(process: Process) -> Run:
        return Run("timeout" if process.seconds >= limit else "stopped", process.seconds, process.peak_bytes)

    return {entrant.name: runs.get(entrant.name) or unfinished(entrant.process) for entrant in entrants}
