"""A child process with a stopwatch, which can be suspended and taken up again."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path


class Process:
    """Counts wall time only while the child is allowed to run.

    A child that `announces` suspends itself when its set-up is done, and the stopwatch starts there.
    """

    def __init__(self, command: Sequence[str | Path], folder: Path, announces: bool = False) -> None:
        self.seconds = 0.0
        self.peak_bytes = 0
        self.code: int | None = None
        self.output = ""
        self._command, self._folder, self._announces = command, folder, announces
        self._child: subprocess.Popen[bytes] | None = None

    def run_until(self, total: float) -> bool:
        """Lets the child run until it has had `total` seconds in all, and says whether it has ended."""
        began = time.perf_counter()
        if self._child is None:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed when the child is reaped)
            self._child = subprocess.Popen(
                self._command, cwd=self._folder, stdin=subprocess.DEVNULL, stdout=self._log, stderr=self._log
            )
            if self._announces:
                os.waitid(os.P_PID, self._child.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
                began = time.perf_counter()
        os.kill(self._child.pid, signal.SIGCONT)
        handle = os.pidfd_open(self._child.pid)
        try:
            ended, _, _ = select.select([handle], [], [], max(total - self.seconds, 0.0))
        finally:
            os.close(handle)
        self.seconds += time.perf_counter() - began
        if ended:
            self.code = self._reap(self._child)
        else:
            os.kill(self._child.pid, signal.SIGSTOP)
        return bool(ended)

    def end(self) -> None:
        """Kills the child if it is still there. Its `code` stays None."""
        if self._child and self._child.returncode is None:
            os.kill(self._child.pid, signal.SIGKILL)
            self._reap(self._child)

    def _reap(self, child: "subprocess.Popen[bytes]") -> int:
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        self.peak_bytes = usage.ru_maxrss * 1024
        with self._log as log:
            log.seek(0)
            self.output = log.read(1 << 24).decode(errors="replace")
        return child.returncode
