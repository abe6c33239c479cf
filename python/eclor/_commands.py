"""`prove` and `check`: each runs a program, and reads its report or raises its error."""

from __future__ import annotations

import json
import subprocess
from typing import TYPE_CHECKING

from ._errors import Error, InputError, RejectedError, UsageError
from ._programs import program
from ._report import Report, Verdict
from ._setup import File, SetUp, arguments, flags

if TYPE_CHECKING:
    from typing_extensions import Unpack

_EXIT_CODES = {Verdict.EQUIVALENT: 0, Verdict.DIFFERENT: 1, Verdict.UNDECIDED: 3}


def prove(
    golden: File,
    revised: File,
    *,
    certificate: File | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    shard: tuple[int, int] | None = None,
    fail_fast: bool = False,
    no_check: bool = False,
    suggest: bool = False,
    html: File | None = None,
    junit: File | None = None,
    vcd: File | None = None,
    testbench: File | None = None,
    **set_up: Unpack[SetUp],
) -> Report:
    """Decides each compare point, and writes the proof to `certificate` if that is given.

    `timeout` is in seconds, and `shard` is (I, N). With `suggest`, a failure tries other set-ups for
    the report's `suggestions`. Circuits that differ or stay undecided are no error: see the report's
    verdict. Bad input raises `InputError` or `UsageError`.
    """
    options = {
        "output": certificate,
        "timeout": timeout,
        "threads": threads,
        "shard": shard and f"{shard[0]}/{shard[1]}",
        "fail_fast": fail_fast,
        "no_check": no_check,
        "suggest": suggest,
        "html": html,
        "junit": junit,
        "vcd": vcd,
        "testbench": testbench,
    }
    return _run([program("eclor"), "prove", *arguments(options), *flags(**set_up)], [golden, revised])


def check(certificate: File, golden: File, revised: File, **set_up: Unpack[SetUp]) -> Report:
    """Replays a certificate, or a folder of shards, with the independent checker.

    A certificate that proves nothing of these files under this set-up raises `RejectedError`.
    """
    return _run([program("eclor-check"), *flags(**set_up)], [certificate, golden, revised])


def _run(command: list[File], files: list[File]) -> Report:
    done = subprocess.run([*command, "--json", "--", *files], capture_output=True, check=False)
    stderr = done.stderr.decode(errors="replace").strip()
    failure = Error(f"{command[0]} ended with status {done.returncode} and no verdict. {stderr}".strip())
    try:
        printed = json.loads(done.stdout)
    except ValueError:
        raise failure from None
    match printed.get("error"):
        case {"kind": "input", "message": message} as error:
            raise InputError(message, error.get("file"), error.get("line"))
        case {"kind": "rejected", "message": message}:
            raise RejectedError(message)
        case {"message": message}:
            raise UsageError(message.strip())
    report = Report.from_json(printed)
    if done.returncode != _EXIT_CODES[report.verdict]:
        raise failure
    return report
