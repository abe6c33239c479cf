"""Builds and times eclor, its checker and the generator."""

import json
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

from .pairs import Pair, parse_row
from .process import Process
from .results import LEVELS, Result, Run, cores

ROOT = Path(__file__).resolve().parents[2]
VERDICTS = {0: "equivalent", 1: "different", 2: "refused", 3: "undecided", 4: "rejected", None: "timeout"}

# Pairs that take longer than this show the checker's share and the gain from threads.
SLOW = 1.0

# A run is repeated so many times, or until the runs have taken so many times `--repeat`.
RUNS = (5, 1)
SCALE_RUNS = (20, 2)


def repeated(once: Callable[[], Run], most: int, enough: float) -> Run:
    """The mean time and the highest peak of several runs, or an error if their verdicts differ."""
    runs = [once()]
    while len(runs) < most and sum(run.seconds for run in runs) < enough:
        runs.append(once())
        if runs[-1].verdict != runs[0].verdict:
            return Run("error", runs[-1].seconds, runs[-1].peak_bytes)
    return Run(runs[0].verdict, fmean(run.seconds for run in runs), max(run.peak_bytes for run in runs))


def is_exact_by_trees(report: str) -> bool:
    """Whether every cut of a JSON report is exact, and no clause was retired without its join tree."""
    found = json.loads(report)
    return bool(found["stats"]["exact_cuts"] == found["stats"]["cuts"] and found["steps"]["replays"] == 0)


class Eclor:
    def __init__(self, folder: Path | None, repeat: float) -> None:
        self.repeat = repeat
        if folder:
            self.folder = self.examples = folder.resolve()
        else:
            build = "cargo build --locked --release --workspace --bins --example generate"
            subprocess.run(build.split(), cwd=ROOT, check=True)
            self.folder = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
            self.examples = self.folder / "examples"
        # The first pair should not pay for loading the programs from the disk.
        for program in ("eclor", "eclor-check"):
            (self.folder / program).read_bytes()

    def generate(self, pair: Pair, scratch: Path) -> Pair:
        assert pair.recipe
        shape, gates, format = pair.recipe
        command = [str(self.examples / "generate"), shape, str(gates), str(scratch), "--format", format]
        row = subprocess.check_output(command, text=True).rstrip("\n")
        # Otherwise the disk would still be busy with these files when the certificate is written.
        os.sync()
        return parse_row(row, scratch)

    def by_levels(self, pair: Pair, name: str, scratch: Path, limit: float) -> Run:
        """One run of one of `LEVELS`, with the certificate written and checked."""
        flags = [*pair.options, *LEVELS[name].split(), "--json", "-o", str(scratch / "levels.cert")]
        process = Process([self.folder / "eclor", "prove", pair.golden, pair.revised, *flags], pair.folder)
        try:
            process.run_until(limit)
        finally:
            process.end()
        verdict = VERDICTS.get(process.code, "error")
        if verdict == "equivalent" and name != "window" and not is_exact_by_trees(process.output):
            verdict = "error"
        return Run(verdict, process.seconds, process.peak_bytes)

    def measure(self, pair: Pair, scratch: Path, limit: float) -> Result:
        certificate = scratch / "proof.cert"
        claim = [pair.golden, pair.revised, *pair.options]

        def once(program: str, *arguments: str | Path) -> Run:
            process = Process([self.folder / program, *arguments], pair.folder)
            try:
                process.run_until(limit)
            finally:
                process.end()
            return Run(VERDICTS.get(process.code, "error"), process.seconds, process.peak_bytes)

        def timed(program: str, *arguments: str | Path) -> Run:
            most, factor = SCALE_RUNS if pair.folder == scratch else RUNS
            return repeated(lambda: once(program, *arguments), most, factor * self.repeat)

        def prove(*flags: str) -> Run:
            return timed("eclor", "prove", *claim, "-o", certificate, *flags)

        result = Result(pair.suite, pair.name, pair.expected, limit, prove())
        if not result.solved or not certificate.exists():
            return result
        result.certificate_bytes = certificate.stat().st_size
        result.others["check"] = timed("eclor-check", certificate, *claim)
        if result.prove.seconds > SLOW and pair.folder != scratch and not pair.is_sequential:
            result.others["no_check"] = prove("--no-check")
            result.others["one_thread"] = prove("--threads", "1")
            result.others["two_threads"] = result.prove if cores() == 2 else prove("--threads", "2")
        return result
