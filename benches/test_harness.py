"""Tests of the benchmark's arithmetic and of its race: python3 -m unittest discover -s benches"""

import json
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import plot, report, sequential, targets
from harness.eclor import is_exact_by_trees, repeated
from harness.pairs import Pair, setting
from harness.peers import abc_verdict, sort_ports
from harness.process import Process
from harness.race import Entrant, race
from harness.results import Ratio, Result, Results, Run

LIMIT = 60.0


def run(seconds: float, verdict: str = "equivalent") -> Run:
    return Run(verdict, seconds, 1 << 20)


def result(own: Run, *peers: Run, suite: str = "synth", name: str = "pair") -> Result:
    return Result(suite, name, "equivalent", LIMIT, own, peers={f"peer{n}": it for n, it in enumerate(peers)})


class Repeats(unittest.TestCase):
    def test_the_mean_counts_and_long_runs_are_repeated_less(self) -> None:
        for most, enough, mean in [(3, 100.0, 3), (5, 2.5, 1.5), (5, 0.5, 1)]:
            runs = iter([run(1), run(2), run(6), run(50)])
            self.assertEqual(repeated(runs.__next__, most, enough), run(mean))

    def test_verdicts_that_differ_are_an_error(self) -> None:
        runs = iter([run(1), run(1, "different"), run(1)])
        self.assertEqual(repeated(runs.__next__, 3, 100.0).verdict, "error")


class Settings(unittest.TestCase):
    def test_the_last_pattern_that_matches_counts(self) -> None:
        settings = [setting(text) for text in ("9", "best=30", "best/l*=45")]
        pairs = [Pair("synth", "log2"), Pair("best", "sin"), Pair("best", "log2")]
        self.assertEqual([pair.value(settings) for pair in pairs], [9, 30, 45])
        self.assertIsNone(pairs[0].value(settings[1:]))
        for text in ("best", "best=0", "nan"):
            self.assertRaises(ValueError, setting, text)

    def test_a_pair_has_its_own_limit(self) -> None:
        pairs = [result(run(20, "timeout"), run(10), name=name) for name in "abc"]
        pairs[2].limit = 20
        self.assertEqual(pairs[2].ratio(), Ratio(4, False, False))
        self.assertEqual(report.limits(Results("", pairs=pairs)), "20 s on `synth/c`; 60 s on `synth`")


class Sequential(unittest.TestCase):
    def test_the_last_word_of_a_model_checker_counts(self) -> None:
        for output, verdict in [
            ("Networks are UNDECIDED.\nProperty proved.", "equivalent"),
            ('Output 3 of miter "claim" was asserted in frame 7.', "different"),
            ("Networks are not equivalent.", "different"),
            ("The network has no latches. Running CEC.\nUNSATISFIABLE", "equivalent"),
            ("Property UNDECIDED.", "undecided"),
            ("Cannot open input file", "error"),
        ]:
            self.assertEqual(sequential.verdict(output), verdict)

    def test_a_pair_past_the_time_or_the_memory_is_missed(self) -> None:
        runs = {"good": run(1), "slow": run(61), "large": Run("equivalent", 1, 3 << 30)}
        pairs = [result(own, name=name) for name, own in runs.items()]
        self.assertEqual(targets.within(pairs, 2), ("1 of 3; missed: `slow`, `large`", False))
        self.assertTrue(targets.within(pairs, 1).met)


class Levels(unittest.TestCase):
    def test_a_replay_or_an_inexact_cut_does_not_count(self) -> None:
        for exact, replays, counts in [(3, 0, True), (2, 0, False), (3, 1, False)]:
            found = {"stats": {"cuts": 3, "exact_cuts": exact}, "steps": {"replays": replays}}
            self.assertEqual(is_exact_by_trees(json.dumps(found)), counts)

    def test_the_row_counts_the_runs_by_levels(self) -> None:
        pairs = [result(run(1), suite="paper", name=name) for name in ("quick", "slow")]
        pairs[0].levels = {"levels": run(2), "window": run(1)}
        pairs[1].levels = {"levels": run(60, "timeout")}
        rows = {row.what: row.finding for row in targets.levels_rows(Results("", pairs=pairs))}
        self.assertEqual(rows["`--cuts levels`, exact, on `paper`"], ("1 of 2; missed: `slow`", False))
        self.assertEqual(rows["`--cuts levels`, exact, on `synth`"], targets.NOT_MEASURED)
        self.assertEqual(rows["`--window 1` on `paper`"], ("1 of 1; missed: none", None))


class Ratios(unittest.TestCase):
    def test_the_best_right_peer_counts(self) -> None:
        measured = result(run(1), run(4), run(2), run(0.5, "different"), run(0.2, "undecided"))
        self.assertEqual(measured.ratio(), Ratio(0.5, is_bound=False, is_trivial=False))

    def test_a_short_time_counts_as_the_floor(self) -> None:
        self.assertEqual(result(run(0.01), run(1)).ratio(), Ratio(0.1, False, False))
        self.assertEqual(result(run(0.01), run(0.09)).ratio(), Ratio(1, False, is_trivial=True))

    def test_a_miss_counts_double_the_limit(self) -> None:
        self.assertEqual(result(run(60, "timeout"), run(30)).ratio(), Ratio(4, False, False))
        self.assertEqual(result(run(30), run(60, "timeout")).ratio(), Ratio(0.25, False, False))

    def test_peers_stopped_early_give_a_bound(self) -> None:
        self.assertEqual(result(run(1), run(4, "stopped")).ratio(), Ratio(0.25, True, False))

    def test_a_rejected_certificate_is_no_solution(self) -> None:
        measured = result(run(1), run(1))
        measured.others["check"] = run(0.1, "rejected")
        self.assertTrue(measured.wrong)
        self.assertEqual(measured.own_seconds(), 2 * LIMIT)

    def test_the_mean_leaves_out_trivial_pairs(self) -> None:
        pairs = [result(run(1), run(16)), result(run(1), run(1)), result(run(0.01), run(0.01))]
        self.assertEqual(targets.mean(pairs, 0.5), ("0.25, over 2 of 3 pairs", True))
        self.assertFalse(targets.mean(pairs, 0.2).met)

    def test_growth_takes_the_worse_program(self) -> None:
        scale = {}
        for name, prove, check in (("deep100000.aig", 1, 1), ("deep1000000.aig", 10, 14)):
            scale[name] = result(run(prove), suite="scale", name=name)
            scale[name].others["check"] = run(check)
        self.assertFalse(targets.growth(scale, "seconds").met)
        self.assertTrue(targets.growth(scale, "peak_bytes").met)


class Presentation(unittest.TestCase):
    def test_results_survive_a_file_and_are_drawn(self) -> None:
        results = Results("a machine", pairs=[result(run(60, "timeout"), run(2), name="a<b")])
        with tempfile.TemporaryDirectory() as folder:
            results.save(Path(folder, "results.json"))
            self.assertEqual(Results.load(Path(folder, "results.json")), results)
        self.assertRegex(report.markdown(results), r"no pair above 2 +\| 60.00, on `synth/a<b` +\| \*\*no")
        self.assertIn("synth/a<b", ElementTree.fromstring(plot.svg(results)).itertext())


class Peers(unittest.TestCase):
    def test_the_race_outlasts_a_wrong_peer_and_stops_a_slow_one(self) -> None:
        def entrant(name: str, script: str) -> Entrant:
            return Entrant(name, Process([sys.executable, "-c", script], Path()), str.strip)

        entrants = [
            entrant("slow", "import signal; signal.pause()"),
            entrant("wrong", "print('different')"),
            entrant("right", "print('equivalent')"),
        ]
        runs = race(entrants, "equivalent", LIMIT, LIMIT, lanes=1)
        self.assertEqual([runs[name].verdict for name in ("slow", "right")], ["stopped", "equivalent"])
        self.assertGreaterEqual(runs["slow"].seconds, runs["right"].seconds)

    def test_abc_has_the_last_word(self) -> None:
        self.assertEqual(abc_verdict("Networks are UNDECIDED.\nNetworks are NOT EQUIVALENT."), "different")
        self.assertEqual(abc_verdict("Cannot open the file"), "error")

    def test_ports_are_lined_up_by_name(self) -> None:
        blif = ".inputs b \\\n a\n.outputs z y\n.latch d1 r 0\n.latch d2 q 0\n"
        self.assertEqual(sort_ports(blif), ".inputs a b\n.outputs y z\n.latch d2 q 0\n.latch d1 r 0\n")
