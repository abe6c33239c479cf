"""The project's performance targets, each beside the figure that a run gives for it."""

from collections.abc import Callable
from statistics import geometric_mean
from typing import NamedTuple

from .pairs import FORMATS, SCALE, SHAPES, SIZES, Recipe
from .results import LEVELS, LEVELS_SUITES, Ratio, Result, Results, Run

GIB = 2**30
GROWTH = 12
THREADS = 1.7


class Finding(NamedTuple):
    """`met` is None when the run did not measure it."""

    measured: str
    met: bool | None


class Row(NamedTuple):
    what: str
    target: str
    finding: Finding


NOT_MEASURED = Finding("not measured", None)


def rows(results: Results) -> list[Row]:
    of = results.of
    hard = of("paper", "dissimilar")
    decided = [result for result in of("netlists") if result.best_peer()]
    slow = [result for result in results.pairs if "one_thread" in result.others]
    scale = {result.name: result for result in of(SCALE)}
    clean = [result for result in of("datapath") if result.name.endswith("_clean")]
    widths = of("widths")
    retimed = [result for result in of("rtl") if result.name.endswith("_retimed")]
    unretimed = [result for result in of("rtl") if result not in retimed]
    return [
        Row("`synth`", "geometric mean at most 0.15", mean(of("synth"), 0.15)),
        Row("`synth`", "no pair above 2", worst(of("synth"), 2)),
        Row("`best`", "geometric mean at most 0.2", mean(of("best"), 0.2)),
        Row("`best`", "every pair, each in 30 s", in_time(of("best"), 30)),
        Row("`best`", "no pair above 1", worst(of("best"), 1)),
        Row("`bugs`", "geometric mean at most 0.1", mean(of("bugs"), 0.1)),
        Row("`lowpower`", "every pair, each in 10 s", in_time(of("lowpower"), 10)),
        Row("`miters`", "6 pairs, each in 20 s", in_time(of("miters"), 20, 6)),
        Row("`paper`, `dissimilar`", "each pair in under 5 s", slowest(hard, 5)),
        Row("`paper`, `dissimilar`", "no pair above 2", worst(hard, 2)),
        Row("`netlists`", "geometric mean at most 0.1, where kepler-formal decides", mean(decided, 0.1)),
        Row("`architectures`", "every pair solved that a peer solves", coverage(of("architectures"))),
        Row("`architectures`", "each pair in under 5 s", slowest(of("architectures"), 5)),
        Row("`datapath`", "each `_clean` pair in under 10 s", slowest(clean, 10)),
        Row("`datapath`", "30 pairs in 60 s and 2 GiB", within(of("datapath"), 30)),
        Row("`datapath`", "every pair solved that a peer solves", coverage(of("datapath"))),
        Row("`widths`", "multipliers of up to 128 bits in 60 s and 2 GiB", within(widths, len(widths))),
        Row("`rtl`", "each pair but the retimed ones in 60 s and 2 GiB", within(unretimed, len(unretimed))),
        Row("`rtl`", "three in four retimed pairs in 60 s and 2 GiB", within(retimed, 0.75 * len(retimed))),
        Row("`rtl`", "every pair solved that a peer solves", coverage(of("rtl"))),
        Row("`rtl`", "geometric mean at most 0.5", mean(of("rtl"), 0.5)),
        Row("the checker alone", "at most a third of the prover's time, on pairs over 1 s", checker(slow)),
        Row("two threads against one", f"{THREADS} times as fast, on the same pairs", threads(slow)),
        Row("growth of time", f"at most {GROWTH} times for ten times the gates", growth(scale, "seconds")),
        Row(
            "growth of memory", f"at most {GROWTH} times for ten times the gates", growth(scale, "peak_bytes")
        ),
        Row("memory", "under 1 GiB at 750,000 gates a side", memory(scale, 750_000, GIB)),
        Row("memory", "under 5 GiB at 10 million", memory(scale, 10_000_000, 5 * GIB)),
        *levels_rows(results),
    ]


def levels_rows(results: Results) -> list[Row]:
    """Only `--cuts levels` has a target. The other algorithms are shown if they ran."""
    rows = []
    for name, flags in LEVELS.items():
        for suite in LEVELS_SUITES:
            pairs = [result for result in results.of(suite) if name in result.levels]
            needed = 16 if suite == "synth" else None
            found = in_time(pairs, 60, needed, name)
            if name == "levels":
                target = f"{f'{needed} pairs' if needed else 'every pair'}, each in 60 s"
                rows.append(Row(f"`{flags}`, exact, on `{suite}`", target, found))
            elif pairs:
                rows.append(Row(f"`{flags}` on `{suite}`", "none", Finding(found.measured, None)))
    return rows


def ratios(pairs: list[Result]) -> list[tuple[Result, Ratio]]:
    return [(result, ratio) for result in pairs if (ratio := result.ratio())]


def format_ratio(value: float, is_bound: bool) -> str:
    return ("≤ " if is_bound else "") + (f"{value:.2f}" if value >= 0.1 else f"{value:.2g}")


def mean(pairs: list[Result], target: float) -> Finding:
    measured = [ratio for _, ratio in ratios(pairs)]
    counted = [ratio for ratio in measured if not ratio.is_trivial]
    if not counted:
        return Finding("every pair is under 0.1 s for both", None) if measured else NOT_MEASURED
    value = geometric_mean(ratio.value for ratio in counted)
    text = format_ratio(value, any(ratio.is_bound for ratio in counted))
    return Finding(f"{text}, over {len(counted)} of {len(measured)} pairs", value <= target)


def worst(pairs: list[Result], target: float) -> Finding:
    if not (measured := ratios(pairs)):
        return NOT_MEASURED
    result, ratio = max(measured, key=lambda entry: entry[1].value)
    return Finding(f"{format_ratio(ratio.value, ratio.is_bound)}, on `{result.label}`", ratio.value <= target)


def slowest(pairs: list[Result], target: float) -> Finding:
    if not pairs:
        return NOT_MEASURED
    result = max(pairs, key=lambda result: result.own_seconds())
    time = f"{result.prove.seconds:.2f} s" if result.solved else "a miss"
    return Finding(f"{time}, on `{result.label}`", result.own_seconds() < target)


def coverage(pairs: list[Result]) -> Finding:
    if not pairs or not all(result.solved or result.peers for result in pairs):
        return NOT_MEASURED
    lost = [f"`{result.name}`" for result in pairs if result.best_peer() and not result.solved]
    solved = f"{sum(result.solved for result in pairs)} of {len(pairs)} solved"
    return Finding(f"{solved}; only a peer solves {', '.join(lost) or 'none'}", not lost)


def within(pairs: list[Result], needed: float) -> Finding:
    def fits(result: Result) -> bool:
        runs = [result.prove, *result.others.values()]
        return result.solved and all(run.seconds <= 60 and run.peak_bytes <= 2 * GIB for run in runs)

    return tally(pairs, fits, needed)


def in_time(pairs: list[Result], seconds: float, needed: int | None = None, levels: str = "") -> Finding:
    """Counts the pairs that the default prover solves in time, or else the one that `levels` names."""

    def fits(result: Result) -> bool:
        run = result.levels[levels] if levels else result.prove
        return run.verdict == result.expected and not result.wrong and run.seconds <= seconds

    return tally(pairs, fits, needed or len(pairs))


def tally(pairs: list[Result], fits: Callable[[Result], bool], needed: float) -> Finding:
    if not pairs:
        return NOT_MEASURED
    missed = [f"`{result.name}`" for result in pairs if not fits(result)]
    count = len(pairs) - len(missed)
    return Finding(f"{count} of {len(pairs)}; missed: {', '.join(missed) or 'none'}", count >= needed)


def total(pairs: list[Result], run: str) -> float:
    return sum(result.others[run].seconds for result in pairs)


def checker(slow: list[Result]) -> Finding:
    if not slow:
        return NOT_MEASURED
    check = total(slow, "check")
    alone, whole = check / total(slow, "no_check"), check / sum(result.prove.seconds for result in slow)
    text = f"{alone:.2f} of `prove --no-check` and {whole:.2f} of `prove`, over {len(slow)} pairs"
    return Finding(text, alone <= 1 / 3)


def threads(slow: list[Result]) -> Finding:
    if not slow:
        return NOT_MEASURED
    gain = total(slow, "one_thread") / total(slow, "two_threads")
    return Finding(f"{gain:.2f} times, over {len(slow)} pairs", gain >= THREADS)


def programs(result: Result) -> dict[str, Run]:
    return {"eclor": result.prove, "eclor-check": result.others["check"]}


def growth(scale: dict[str, Result], quantity: str) -> Finding:
    factors = []
    for recipe in (Recipe(shape, gates, format) for shape in SHAPES for gates in SIZES for format in FORMATS):
        small, large = scale.get(recipe.name), scale.get(recipe._replace(gates=10 * recipe.gates).name)
        if not small or not large:
            continue
        if missed := [result.name for result in (small, large) if not result.solved]:
            return Finding(f"a miss, on `{missed[0]}`", False)
        for program, run in programs(large).items():
            factor = getattr(run, quantity) / getattr(programs(small)[program], quantity)
            factors.append((factor, f"`{program}` from `{small.name}`"))
    if not factors:
        return NOT_MEASURED
    factor, where = max(factors)
    typical = geometric_mean(factor for factor, _ in factors)
    return Finding(
        f"{factor:.1f} at worst, {where}; {typical:.1f} in the mean of {len(factors)}", factor <= GROWTH
    )


def memory(scale: dict[str, Result], gates: int, target: int) -> Finding:
    names = [Recipe(shape, gates, format).name for shape in SHAPES for format in FORMATS]
    if not (pairs := [scale[name] for name in names if name in scale]):
        return NOT_MEASURED
    if missed := [result.name for result in pairs if not result.solved]:
        return Finding(f"a miss, on `{missed[0]}`", False)
    peak, name = max((run.peak_bytes, result.name) for result in pairs for run in programs(result).values())
    return Finding(f"{peak / GIB:.2f} GiB on `{name}`, the most of {len(pairs)} pairs", peak < target)
