"""The installed wheel, as a user meets it: from Python and from the shell."""

import contextlib
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import eclor

CHECKOUT = Path(__file__).parents[2]
PROGRAMS = Path(sys.executable).parent
SCAN = eclor.SetUp(lib="cells.lib", map="registers.map", tie={"scan_enable": 0})


class Installed(unittest.TestCase):
    def setUp(self) -> None:
        folder = self.enterContext(tempfile.TemporaryDirectory())
        shutil.copytree(CHECKOUT / "certs/netlist", folder, dirs_exist_ok=True)
        self.enterContext(contextlib.chdir(folder))

    def test_the_package_and_its_programs_come_from_the_environment(self) -> None:
        self.assertFalse(Path(eclor.__file__).is_relative_to(CHECKOUT))
        self.assertTrue(Path(eclor.__file__).with_name("py.typed").is_file())
        self.assertEqual(eclor.program("eclor"), PROGRAMS.resolve() / "eclor")
        self.assertEqual(eclor.program("eclor-check"), PROGRAMS.resolve() / "eclor-check")

    def test_the_shell_proves_and_checks(self) -> None:
        pair = "golden.v revised.v --lib cells.lib --map registers.map --tie scan_enable=0"
        script = f"eclor prove {pair} -o new.cert && eclor-check new.cert {pair}"
        printed = subprocess.check_output(script, shell=True, env={"PATH": str(PROGRAMS)}, text=True)
        self.assertEqual(printed.count("equivalent: 3 of 3 compare points proved"), 2)

    def test_python_proves_and_checks(self) -> None:
        proved = eclor.prove("golden.v", Path("revised.v"), certificate="new.cert", timeout=60, **SCAN)
        self.assertTrue(proved and proved.checked)
        self.assertEqual(proved.verdict, "equivalent")
        self.assertEqual(proved.counts, eclor.Counts(3, 0, 0))
        self.assertEqual(proved.flags, ("--tie scan_enable=0",))
        self.assertEqual([file.role for file in proved.files], ["golden", "revised", "library", "map"])
        self.assertEqual(proved.certificate.sha256, hashlib.sha256(Path("new.cert").read_bytes()).hexdigest())
        self.assertEqual(eclor.check("new.cert", "golden.v", "revised.v", **SCAN), proved)

    def test_a_difference_is_a_false_report_with_a_counterexample(self) -> None:
        report = eclor.prove("golden.v", "revised.v", lib=["cells.lib"], map="registers.map", html="a.html")
        self.assertFalse(report)
        [point] = report.failures
        self.assertEqual((point.name, point.verdict), ("state/next", eclor.Verdict.DIFFERENT))
        self.assertEqual((point.counterexample or {})["scan_enable"], 1)
        self.assertIn("state/next", Path("a.html").read_text())

    def test_a_cure_is_suggested_if_that_is_asked_for(self) -> None:
        report = eclor.prove("golden.v", "revised.v", lib="cells.lib", map="registers.map", suggest=True)
        cure = eclor.Suggestion("equivalent with --tie scan_enable=0", ("--tie scan_enable=0",), True)
        self.assertEqual((report.equivalent, report.suggestions), (False, (cure,)))

    def test_an_undecided_report_is_false_and_has_reasons(self) -> None:
        report = eclor.prove("golden.v", "revised.v", lib="cells.lib")
        self.assertFalse(report)
        self.assertIs(report.verdict, eclor.Verdict.UNDECIDED)
        self.assertTrue(report.failures and all(point.reason for point in report.failures))

    def test_a_sequential_claim_needs_no_map(self) -> None:
        set_up = eclor.SetUp(lib="cells.lib", tie={"scan_enable": 0}, sequential=True, clock="clock")
        self.assertTrue(eclor.prove("golden.v", "revised.v", certificate="new.cert", timeout=60, **set_up))
        self.assertIn("--sequential", eclor.check("new.cert", "golden.v", "revised.v", **set_up).flags)

    def test_shards_are_checked_together(self) -> None:
        Path("shards").mkdir()
        for index in (1, 2):
            eclor.prove("golden.v", "revised.v", shard=(index, 2), certificate=f"shards/{index}.cert", **SCAN)
            self.assertEqual(eclor.check("shards", "golden.v", "revised.v", **SCAN).equivalent, index == 2)

    def test_errors_are_raised_by_kind(self) -> None:
        with self.assertRaises(eclor.InputError) as raised:
            eclor.prove("golden.v", "revised.v")
        self.assertEqual((raised.exception.file, raised.exception.line), ("golden.v", 4))
        with self.assertRaisesRegex(eclor.RejectedError, "--tie scan_enable=0"):
            eclor.check("proof.cert", "golden.v", "revised.v", lib="cells.lib", map="registers.map")
        with self.assertRaisesRegex(eclor.UsageError, "0 or 1"):
            eclor.prove("golden.v", "revised.v", undriven=2)
        with self.assertRaisesRegex(TypeError, "ties is no part of a set-up"):
            eclor.prove("golden.v", "revised.v", ties={})  # type: ignore[call-arg]

    def test_a_file_may_be_named_as_a_flag_or_a_command_is(self) -> None:
        shutil.copy("golden.v", "--help")
        self.assertTrue(eclor.prove("--help", "revised.v", certificate="archive", **SCAN))
        self.assertTrue(eclor.check("archive", "--help", "revised.v", **SCAN))

    def test_zero_is_a_value_and_none_is_not(self) -> None:
        flags = eclor.flags(
            undriven=0, top=None, sequential=False, tie={"a": True}, define={"X": None, "W": 0}
        )
        self.assertEqual(flags, ["--undriven=0", "--tie=a=1", "--define=X", "--define=W=0"])

    def test_every_set_up_flag_is_a_keyword(self) -> None:
        text = subprocess.check_output([eclor.program("eclor-check"), "--help"], text=True)
        named = {flag.replace("-", "_") for flag in re.findall(r"(?m)^ +(?:-\w, )?--([a-z-]+)", text)}
        self.assertEqual(named - set(eclor.SetUp.__annotations__), {"help", "version", "json", "all"})


if __name__ == "__main__":
    unittest.main()
