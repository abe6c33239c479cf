"""Runs one of the peers that come as Python modules. It needs the peers' virtual environment."""

import os
import signal
import sys


def start_stopwatch() -> None:
    """Suspends this process. The harness times it from when it wakes it."""
    os.kill(os.getpid(), signal.SIGSTOP)


def finish(verdict: str) -> None:
    """Leaves at once, so that freeing Python's objects is not timed."""
    print(f"\nverdict: {verdict}", flush=True)
    os._exit(0)


def kissat(cnf: str) -> None:
    from pysat.formula import CNF
    from pysat.solvers import Kissat404

    solver = Kissat404(bootstrap_with=CNF(from_file=cnf).clauses)
    start_stopwatch()
    finish("different" if solver.solve() else "equivalent")


def kepler_formal(top: str, golden: str, revised: str, *libraries: str) -> None:
    from kepler_formal import verify_designs
    from najaeda import naja

    universe = naja.NLUniverse.create()
    start_stopwatch()
    designs = []
    for netlist in (golden, revised):
        database = naja.NLDB.create(universe)
        if libraries:
            database.loadLibertyPrimitives(list(libraries))
        database.loadVerilog([netlist])
        named = (library.getSNLDesign(top) for library in database.getLibraries() if top)
        designs.append(next(filter(None, named), None) or database.getTopDesign())
    result = verify_designs(*designs)
    finish(result.status.value if result.conclusive else "undecided")


if __name__ == "__main__":
    peer, *arguments = sys.argv[1:]
    if peer == "kissat":
        kissat(*arguments)
    else:
        kepler_formal(*arguments)
