"""Installs the peers, and hands each a pair in the form that suits it best.

Unpacking, converting, lining up ports, making the CNF and starting Python are not timed.
"""

import gzip
import re
import shutil
import subprocess
import sys
from pathlib import Path

from .pairs import Pair
from .process import Process
from .race import Entrant

HERE = Path(__file__).resolve().parent
REQUIREMENTS = HERE.parent / "peers.txt"
SIDES = ("golden", "revised")


class Peers:
    def __init__(self, venv: Path) -> None:
        self.python = venv / "bin/python"
        if not self.python.exists():
            subprocess.run([sys.executable, "-m", "venv", venv], check=True)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", str(REQUIREMENTS)]
        subprocess.run([self.python, *install], check=True)
        self.abc = next(venv.glob("lib/*/site-packages/pyosys/yosys-abc"))

    def versions(self) -> str:
        return ", ".join(line.replace("==", " ") for line in REQUIREMENTS.read_text().split())

    def entrants(self, pair: Pair, scratch: Path, limit: float) -> list[Entrant]:
        """The peers that can read the pair, the likeliest winner first."""
        files = [unpack(pair.folder / file, scratch, side) for side, file in sides(pair)]
        if pair.is_verilog:
            libraries = [unpack(pair.folder / f, scratch, f"{n}") for n, f in enumerate(pair.values("--lib"))]
            top = "".join(pair.values("--top"))
            return [self._worker("kepler-formal", scratch, top, *files, *libraries)]
        if not self._convert(files, scratch, by_name=pair.values("--match") != ["order"]):
            return []

        def abc(name: str, flags: str = "") -> Entrant:
            command = [str(self.abc), "-s", "-q", f"{name} {flags} golden.aig revised.aig"]
            return Entrant(name, Process(command, scratch), abc_verdict)

        self._abc("miter -n golden.aig revised.aig; &get; &write_cnf miter.cnf", scratch)
        kissat = self._worker("kissat", scratch, "miter.cnf")
        return [abc("&cec -x"), abc("&cec"), abc("cec", f"-n -T {int(limit) + 1}"), kissat]

    def _worker(self, name: str, scratch: Path, *arguments: str) -> Entrant:
        command = [str(self.python), str(HERE / "worker.py"), name, *arguments]
        return Entrant(name, Process(command, scratch, announces=True), worker_verdict)

    def _abc(self, script: str, scratch: Path) -> str:
        command = [str(self.abc), "-s", "-q", script]
        return subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False).stdout

    def _convert(self, files: list[str], scratch: Path, by_name: bool) -> bool:
        """Writes golden.aig and revised.aig, cut at the latches, with partners in the same position."""
        ports = [self._abc(f"read {file}; print_io", scratch) for file in files]
        for side, file in zip(SIDES, files, strict=True):
            if by_name and ports[0] != ports[1]:
                blif = scratch / f"{side}.sorted.blif"
                self._abc(f"read {file}; strash; write_blif {blif.name}", scratch)
                if not blif.exists():
                    return False
                blif.write_text(sort_ports(blif.read_text()))
                file = blif.name
            has_latches = "Latches (0)" not in ports[0]
            if has_latches or file != f"{side}.aig":
                cut = "comb;" if has_latches else ""
                self._abc(f"read {file}; strash; {cut} write_aiger {side}.aig", scratch)
        return all((scratch / f"{side}.aig").exists() for side in SIDES)


def sides(pair: Pair) -> list[tuple[str, str]]:
    return list(zip(SIDES, (pair.golden, pair.revised), strict=True))


def unpack(path: Path, scratch: Path, stem: str) -> str:
    """Copies a file into the scratch folder, unpacked, under a name that needs no quoting."""
    name = stem + Path(path.name.removesuffix(".gz")).suffix
    with (
        (gzip.open if path.suffix == ".gz" else open)(path, "rb") as source,
        open(scratch / name, "wb") as to,
    ):
        shutil.copyfileobj(source, to)
    return name


def sort_ports(blif: str) -> str:
    """Puts the inputs, outputs and latches of a BLIF file from ABC in the order of their names."""
    lines = blif.replace("\\\n", " ").splitlines()
    latches = iter(sorted((line for line in lines if line.startswith(".latch")), key=lambda x: x.split()[2]))
    for place, line in enumerate(lines):
        if line.startswith((".inputs", ".outputs")):
            keyword, *names = line.split()
            lines[place] = " ".join([keyword, *sorted(names)])
        elif line.startswith(".latch"):
            lines[place] = next(latches)
    return "\n".join(lines) + "\n"


def abc_verdict(output: str) -> str:
    """ABC exits 0 whatever it finds. An engine that gives up may hand over, so the last word counts."""
    words = re.findall(r"networks are (equivalent|not equivalent|undecided)", output.lower())
    return words[-1].replace("not equivalent", "different") if words else "error"


def worker_verdict(output: str) -> str:
    found = re.search(r"^verdict: (\w+)$", output, re.MULTILINE)
    return found[1] if found else "error"
