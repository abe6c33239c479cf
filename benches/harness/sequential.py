"""The peers of a pair that has --sequential: ABC's model checkers, on the problem that eclor exports."""

import re
import subprocess
from pathlib import Path

from .pairs import Pair
from .process import Process
from .race import Entrant

SCRIPTS = ("scorr; dprove", "pdr")


def entrants(abc: Path, eclor: Path, pair: Pair, scratch: Path) -> list[Entrant]:
    """The problem has the golden circuit's choices from eclor's certificate, if there is one."""
    certificate = [path for path in [scratch / "proof.cert"] if path.exists()]
    claim = [pair.golden, pair.revised, *pair.options]
    command = [eclor, "export", *certificate, *claim, "--aiger", scratch / "claim.aig"]
    subprocess.run(list(map(str, command)), cwd=pair.folder, stdout=subprocess.DEVNULL, check=False)
    if not (scratch / "claim.aig").exists():
        return []
    return [
        Entrant(script, Process([abc, "-s", "-q", f"read claim.aig; {script}"], scratch), verdict)
        for script in SCRIPTS
    ]


def verdict(output: str) -> str:
    """What dprove and pdr say differs with the engine that decides. The last word counts."""
    meanings = {
        "networks are equivalent": "equivalent",
        "property proved": "equivalent",
        "networks are not equivalent": "different",
        "was asserted in frame": "different",
        "unsatisfiable": "equivalent",
        "satisfiable": "different",
        "undecided": "undecided",
    }
    words = re.findall("|".join(meanings), output.lower())
    return meanings[words[-1]] if words else "error"
