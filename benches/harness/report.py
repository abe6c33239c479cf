"""The results as Markdown tables, aligned so that they also read well in a terminal."""

from collections import Counter

from . import targets
from .pairs import SCALE
from .results import DECIDED, LEVELS, Result, Results, Run

LEGEND = """\
Times are in seconds. `> t`: stopped there, since it could no longer be the best peer, or at the limit.
A ratio with `≤` is an upper bound, because every peer was stopped early. One in brackets is left out of the means."""


def markdown(results: Results) -> str:
    heading = f"Machine: {results.machine}. Peers: {results.peers}. Limits: {limits(results)}."
    parts = [heading, LEGEND]
    for suite in results.suites():
        pairs = results.of(suite)
        parts += [f"### `{suite}`", scale_table(pairs) if suite == SCALE else suite_table(pairs)]
    met = {True: "yes", False: "**no**", None: ""}
    rows = [[what, target, found.measured, met[found.met]] for what, target, found in targets.rows(results)]
    parts += ["### Targets", table(["what", "target", "measured", "met"], rows, text_columns=4)]
    return "\n\n".join(parts) + "\n"


def limits(results: Results) -> str:
    """Each limit, with the suites that mostly have it and the single pairs that do."""
    holders: dict[float, list[str]] = {}
    for suite in results.suites():
        pairs = results.of(suite)
        [(usual, _)] = Counter(result.limit for result in pairs).most_common(1)
        for limit, name in [(usual, suite), *((it.limit, it.label) for it in pairs if it.limit != usual)]:
            holders.setdefault(limit, []).append(f"`{name}`")
    return "; ".join(f"{limit:g} s on {', '.join(names)}" for limit, names in sorted(holders.items()))


def progress(result: Result) -> str:
    line = f"{result.label}: {verdict(result)} in {result.prove.seconds:.2f} s"
    if not result.peers:
        return line
    best = result.best_peer()
    peer = f"{best[0]} {best[1].seconds:.2f} s" if best else "no peer"
    return f"{line}; {peer}; ratio {ratio(result)}"


def suite_table(pairs: list[Result]) -> str:
    peers = list(dict.fromkeys(name for result in pairs for name in result.peers))
    levels = [name for name in LEVELS if any(name in result.levels for result in pairs)]
    header = ["pair", "verdict", "eclor", "checker", "certificate", *(f"`{name}`" for name in peers), "ratio"]
    header += [f"`{LEVELS[name]}`" for name in levels]
    rows = [
        [
            result.name,
            verdict(result),
            cell(result.prove, result.expected),
            cell(result.others.get("check"), result.expected),
            size(result.certificate_bytes),
            *(cell(result.peers.get(name), result.expected) for name in peers),
            ratio(result),
            *(cell(result.levels.get(name), result.expected) for name in levels),
        ]
        for result in pairs
    ]
    return table(header, rows, text_columns=2)


def scale_table(pairs: list[Result]) -> str:
    rows = []
    for result in pairs:
        row = [result.name, verdict(result)]
        for run in (result.prove, result.others.get("check")):
            row += [cell(run, result.expected), size(run.peak_bytes if run else 0)]
        rows.append([*row, size(result.certificate_bytes)])
    return table(["pair", "verdict", "eclor", "peak", "checker", "peak", "certificate"], rows, text_columns=2)


def verdict(result: Result) -> str:
    if result.solved:
        return result.expected
    return f"**{'WRONG' if result.wrong else 'miss'}**: {result.prove.verdict}"


def cell(run: Run | None, expected: str) -> str:
    if run is None:
        return ""
    if run.verdict == expected:
        return f"{run.seconds:.2f}"
    if run.verdict in ("stopped", "timeout"):
        return f"> {run.seconds:.2f}"
    return "wrong" if run.verdict in DECIDED else run.verdict


def ratio(result: Result) -> str:
    if not (found := result.ratio()):
        return ""
    text = targets.format_ratio(found.value, found.is_bound)
    return f"({text})" if found.is_trivial else text


def size(count: int) -> str:
    for unit, power in (("GiB", 30), ("MiB", 20), ("KiB", 10)):
        if count >> power:
            return f"{count / 2**power:.1f} {unit}"
    return f"{count} B" if count else ""


def table(header: list[str], rows: list[list[str]], text_columns: int) -> str:
    """The first columns hold text and are flush left; the others hold numbers."""
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * width if n < text_columns else "-" * (width - 1) + ":" for n, width in enumerate(widths)]

    def line(cells: list[str]) -> str:
        padded = (c.ljust(widths[n]) if n < text_columns else c.rjust(widths[n]) for n, c in enumerate(cells))
        return f"| {' | '.join(padded)} |"

    return "\n".join(map(line, [header, rule, *rows]))
