"""Weakens one condition of the checker at a time, in a copy, and demands that a theorem then fails."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# What a forger could then do, the module to change, the text to replace, and its replacement.
WEAKENINGS: list[tuple[str, str, str, str]] = [
    ("set a free variable in a witness", "Sequents", "fun l => !f.free.get (l / 2))", "fun _ => true)"),
    ("leave a touched clause unexamined", "Sequents", "listed.contains id ||", "!listed.isEmpty ||"),
    (
        "pin a variable on one that has no pin",
        "Pins",
        "m.isGolden v || p.isPinned y)",
        "m.isGolden v || y != v)",
    ),
    ("end a pin that another rests on", "Pins", "fun v => p.noneStands (p.joinOf.get v))", "fun _ => true)"),
    (
        "use a cut that does not separate the variable",
        "Word",
        "else if l / 2 = 0 then",
        "else if l / 2 ≤ 2 * circuit.inputs then",
    ),
    ("leave a remainder", "Word", "require p.terms.isEmpty", "require (p.terms.size ≤ 1)"),
    ("skip a power of two", "Word", "difference (2 * weight) bits", "difference (4 * weight) bits"),
    (
        "use an H that does not hold after reset",
        "Sequential/Obligations",
        "else inv.split) inputs #[]",
        "else inv.split) inputs #[0]",
    ),
    (
        "assume a relation where it is to be proved",
        "Sequential/Obligations",
        "demand ⟨none, F.view (3 * v + 1), F.view (3 * v), F.view (3 * v + 2), hypotheses⟩",
        (
            "hypothesis F v >>= fun h => "
            "demand ⟨none, F.view (3 * v + 1), F.view (3 * v), F.view (3 * v + 2), hypotheses.push h⟩"
        ),
    ),
    (
        "use the hypotheses of another frame",
        "Sequential/Goals",
        "(goals.getD j ⟨none, 0, 0, 0, #[]⟩).withPremises",
        (
            "{ goals.getD j ⟨none, 0, 0, 0, #[]⟩ with "
            "hypotheses := (goals.getD 0 ⟨none, 0, 0, 0, #[]⟩).hypotheses }.withPremises"
        ),
    ),
    (
        "choose a register that the reset decides",
        "Sequential/Kernel",
        "shown.leftAt0.get r && shown.leftAt1.get r &&",
        "shown.leftAt0.get r && true &&",
    ),
    ("choose a revised register", "Sequential/Kernel", "&& (M.register r).isGolden)", "&& true)"),
    ("choose an undriven net", "Sequential/Frames", "| .x true => if", "| .x true | .free _ => if"),
    ("choose a revised x", "Sequential/Frames", "| .x true => if", "| .x _ => if"),
    (
        "choose for the revised circuit",
        "Sequential/Frames",
        "if v ≤ M.inputs then w.unknown",
        "if v ≤ 2 * M.inputs then w.unknown",
    ),
]


def broken(module: str, old: str, new: str) -> list[str]:
    """The declarations that fail after the change, each as its first two words."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(Path(__file__).parent, Path(folder) / "lean"))
        path = copy / "Eclor" / f"{module}.lean"
        text = path.read_text(encoding="utf-8")
        if text.count(old) != 1:
            sys.exit(f"error: {module}.lean must have `{old}` once")
        path.write_text(text.replace(old, new), encoding="utf-8")
        build = [str(copy / "build.sh"), "+Eclor.Theorems"]
        log = subprocess.run(build, capture_output=True, encoding="utf-8", check=False).stdout
        found = []
        for name, line in re.findall(r"^error: (\S+\.lean):(\d+):", log, re.MULTILINE):
            above = "\n".join((copy / name).read_text(encoding="utf-8").splitlines()[: int(line)])
            found.append(re.findall(r"\b(?:theorem|def) \S+", above)[-1])
        return list(dict.fromkeys(found))


def main() -> int:
    failures = 0
    for forgery, module, old, new in WEAKENINGS:
        found = broken(module, old, new)
        # A definition that no longer compiles would show nothing.
        is_caught = bool(found) and all(name.startswith("theorem") for name in found)
        failures += not is_caught
        print(f"{'ok' if is_caught else 'FAILED'}: {forgery}: {', '.join(found)}", flush=True)
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
