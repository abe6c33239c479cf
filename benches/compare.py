#!/usr/bin/env python3
"""Runs lists of pairs and the generated scale pairs through eclor and its peers, and prints the tables.

Needs Python 3.10 and cargo. benches/README.md gives the method.
"""

import argparse
import signal
import sys
import tempfile
from pathlib import Path

from harness import plot, report, sequential
from harness.eclor import ROOT, Eclor
from harness.pairs import Pair, read_pairs, scale_pairs, setting
from harness.peers import Peers
from harness.race import race
from harness.results import FLOOR, LEVELS, LEVELS_SUITES, Result, Results, describe_machine

LIMIT = 60.0
SCALE_LIMIT = 1800.0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("pairs", type=Path, nargs="*", help="lists of pairs; with none, only the scale pairs run")
    add("--only", nargs="+", default=["*"], metavar="GLOB", help="suites, or SUITE/NAME patterns, to run")
    add("--skip", nargs="+", default=[], metavar="GLOB", help="suites or patterns to leave out")
    add("--limit", type=setting, nargs="+", default=[], metavar="[GLOB=]S", help="a miss counts double")
    add("--eclor-only", nargs="*", metavar="GLOB", help="run no peers, on these pairs or on any")
    add("--levels", nargs="*", choices=LEVELS, default=["levels"], help="which of the paper's algorithms run")
    add("--give-up", type=setting, nargs="+", default=[], metavar="[GLOB=]K", help="at K times eclor's time")
    add("--repeat", type=float, default=4.0, metavar="S", help="repeat eclor's runs for so long at most")
    add("--side-by-side", action="store_true", help="run two peers at a time; eclor always runs alone")
    add("--resume", action="store_true", help="keep the saved results and run only the other pairs")
    add("--out", type=Path, default=ROOT / "target/bench", metavar="DIR", help="where the results go")
    add("--bin", type=Path, metavar="DIR", help="take eclor, eclor-check and generate from here")
    add("--peers", type=Path, default=ROOT / "target/peers", metavar="DIR", help="the peers' venv")
    return parser.parse_args()


def has_peers(pair: Pair, arguments: argparse.Namespace) -> bool:
    is_spared = arguments.eclor_only is not None and pair.matches(arguments.eclor_only or ["*"])
    return not is_spared and not pair.recipe and pair.expected in ("equivalent", "different")


def measure(pair: Pair, eclor: Eclor, peers: Peers | None, arguments: argparse.Namespace) -> Result:
    with tempfile.TemporaryDirectory(dir=arguments.out) as name:
        scratch = Path(name)
        if pair.recipe:
            return eclor.measure(eclor.generate(pair, scratch), scratch, SCALE_LIMIT)
        limit, give_up = pair.value(arguments.limit) or LIMIT, pair.value(arguments.give_up)
        result = eclor.measure(pair, scratch, limit)
        if pair.suite in LEVELS_SUITES:
            for how in arguments.levels:
                result.levels[how] = eclor.by_levels(pair, how, scratch, limit)
        if peers and has_peers(pair, arguments):
            patience = limit
            # A Verilog pair counts only if kepler-formal decides it, so that peer has to finish.
            if give_up and result.solved and (pair.is_sequential or not pair.is_verilog):
                patience = min(patience, give_up * max(result.prove.seconds, FLOOR))
            lanes = 2 if arguments.side_by_side else 1
            if pair.is_sequential:
                entrants = sequential.entrants(peers.abc, eclor.folder / "eclor", pair, scratch)
            else:
                entrants = peers.entrants(pair, scratch, limit)
            result.peers = race(entrants, pair.expected, patience, limit, lanes)
        return result


def main() -> int:
    arguments = parse_arguments()
    # Peers are often suspended, so they have to be ended by the clean-up that an exception runs.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    pairs = [pair for path in arguments.pairs for pair in read_pairs(path)] + scale_pairs()
    pairs = [pair for pair in pairs if pair.matches(arguments.only) and not pair.matches(arguments.skip)]
    if not pairs:
        sys.exit("no pair is selected; --only and --skip take a suite, or a pattern such as 'synth/m*'")

    arguments.out = arguments.out.resolve()
    arguments.out.mkdir(parents=True, exist_ok=True)
    saved = arguments.out / "results.json"
    results = Results.load(saved) if arguments.resume else Results(describe_machine())
    done = {result.label for result in results.pairs}
    pairs = [pair for pair in pairs if pair.label not in done]

    eclor = Eclor(arguments.bin, arguments.repeat)
    needs_peers = any(has_peers(pair, arguments) for pair in pairs)
    peers = Peers(arguments.peers.resolve()) if needs_peers else None
    if peers:
        results.peers = peers.versions() + (", two at a time" if arguments.side_by_side else "")
    try:
        for number, pair in enumerate(pairs, 1):
            result = measure(pair, eclor, peers, arguments)
            results.pairs.append(result)
            results.save(saved)
            print(f"[{number}/{len(pairs)}] {report.progress(result)}", file=sys.stderr)
    except KeyboardInterrupt:
        print("interrupted; --resume goes on from here", file=sys.stderr)

    tables = report.markdown(results)
    (arguments.out / "results.md").write_text(tables, encoding="utf-8")
    (arguments.out / "results.svg").write_text(plot.svg(results), encoding="utf-8")
    print(tables)
    return int(any(result.wrong for result in results.pairs))


if __name__ == "__main__":
    sys.exit(main())
