"""eclor's time against the best peer's, a mark for each pair, as SVG."""

import math
from html import escape
from itertools import cycle

from .results import FLOOR, Result, Results
from .targets import ratios

LEFT, TOP, SIDE = 64, 20, 440
WIDTH, HEIGHT = LEFT + SIDE + 190, TOP + SIDE + 56
# Okabe and Ito's palette, which survives colour blindness.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000", "#999999")


def svg(results: Results) -> str:
    limit = max((result.limit for result, _ in ratios(results.pairs)), default=FLOOR)
    low, high = FLOOR / 1.3, 2 * limit * 1.3

    def x(seconds: float) -> float:
        return round(LEFT + SIDE * math.log(seconds / low) / math.log(high / low), 1)

    def y(seconds: float) -> float:
        return round(TOP + SIDE + LEFT - x(seconds), 1)

    def placed(seconds: float, result: Result) -> float:
        """Misses share one line, whatever their limits."""
        return 2 * limit if seconds == 2 * result.limit else seconds

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    ticks = [(seconds, f"{seconds:g} s") for seconds in (0.1, 1, 10, 100, 1000) if seconds <= limit]
    for seconds, label in [*ticks, (2 * limit, "miss")]:
        parts += [
            f'<path d="M{x(seconds)} {TOP}v{SIDE}M{LEFT} {y(seconds)}h{SIDE}" stroke="#ddd"/>',
            text(x(seconds), TOP + SIDE + 18, label, "middle"),
            text(LEFT - 6, y(seconds) + 4, label, "end"),
        ]
    parts += [
        f'<path d="M{LEFT} {TOP}h{SIDE}v{SIDE}h-{SIDE}zm0 {SIDE}l{SIDE} -{SIDE}" fill="none" stroke="#555"/>',
        text(LEFT + SIDE / 2, HEIGHT - 12, "best peer, with no certificate", "middle"),
        f'<g transform="translate(16 {TOP + SIDE / 2}) rotate(-90)">',
        text(0, 0, "eclor, with the certificate written and checked", "middle"),
        "</g>",
        text(x(FLOOR) + 8, y(2 * limit) + 22, "above the line, eclor is slower"),
    ]

    key_x, key_y = LEFT + SIDE + 22, TOP + 10
    suites = [suite for suite in results.suites() if ratios(results.of(suite))]
    for suite, colour in zip(suites, cycle(COLOURS)):
        for result, ratio in ratios(results.of(suite)):
            place = x(placed(result.peer_seconds(), result)), y(placed(result.own_seconds(), result))
            parts.append(mark(*place, colour, ratio.is_bound, result.label))
        parts += [mark(key_x, key_y, colour, False, suite), text(key_x + 12, key_y + 4, suite)]
        key_y += 20
    if any(ratio.is_bound for _, ratio in ratios(results.pairs)):
        parts += [mark(key_x, key_y, "#555", True, ""), text(key_x + 12, key_y + 4, "peers stopped here")]

    size = f'width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([opening, *parts, "</svg>\n"])


def text(x: float, y: float, content: str, anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y:.1f}" text-anchor="{anchor}">{escape(content)}</text>'


def mark(x: float, y: float, colour: str, is_bound: bool, title: str) -> str:
    """A disc, or an arrowhead where the true place is further right."""
    shape = "m-4 -5l10 5l-10 5z" if is_bound else "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0"
    return f'<path d="M{x} {y}{shape}" fill="{colour}" opacity="0.8"><title>{escape(title)}</title></path>'
