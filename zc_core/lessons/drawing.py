"""The two boards seen from above: launch, line, launch. Its colours show on white and on black."""

from typing import NamedTuple

from zc_core.charts import colours

# About the width of its column on a laptop, so that the text keeps its size.
WIDTH_PX = 480
LAUNCH_PX = 52
BOARD_PX = 40
ROW_PX = 68
# Room above the first board for the names of its parts.
HEADING_PX = 20


class Drawing(NamedTuple):
    svg: str
    alt: str


def boards(lengths_mm: tuple[float, float], strip_mm: float, longest_mm: float) -> Drawing:
    """Lengths and the strip's width are to one scale, at which a line of `longest_mm` fills the drawing."""
    px_per_mm = (WIDTH_PX - 2 * LAUNCH_PX) / longest_mm
    lines_px = [length_mm * px_per_mm for length_mm in lengths_mm]
    parts = [
        _text(x, HEADING_PX - 6, name, colour)
        for x, name, colour in (
            (LAUNCH_PX / 2, "launch", colours.AD),
            (LAUNCH_PX + lines_px[0] / 2, "line", colours.DIRECT),
            (1.5 * LAUNCH_PX + lines_px[0], "launch", colours.AD),
        )
    ]
    for row, (symbol, length_mm, line_px) in enumerate(zip(("l₁", "l₂"), lengths_mm, lines_px, strict=True)):
        middle = HEADING_PX + row * ROW_PX + BOARD_PX / 2
        parts += [
            _bar(LAUNCH_PX, middle, line_px, BOARD_PX, colours.tint(colours.EPS_EFF, 0.22), "substrate"),
            _bar(LAUNCH_PX, middle, line_px, strip_mm * px_per_mm, colours.DIRECT, "strip"),
            _launch(LAUNCH_PX, middle, -1),
            _launch(LAUNCH_PX + line_px, middle, 1),
            _text(
                LAUNCH_PX + line_px / 2,
                middle + BOARD_PX / 2 + 17,
                f"{symbol} = {length_mm:g} mm",
                colours.REFERENCE,
            ),
        ]
    height = HEADING_PX + 2 * ROW_PX - 6
    return Drawing(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH_PX}" height="{height}" '
        f'viewBox="0 0 {WIDTH_PX} {height}" font-family="sans-serif" font-size="15">{"".join(parts)}</svg>',
        f"Two boards, each a launch, a line and a launch. The lines are {lengths_mm[0]:g} and "
        f"{lengths_mm[1]:g} mm long and {strip_mm:g} mm wide.",
    )


def _launch(edge: float, middle: float, outward: int) -> str:
    """A connector's flange at the board's edge, and its threaded barrel."""
    flange_px, barrel_px = LAUNCH_PX / 5, BOARD_PX * 0.55
    threads = "".join(f"M{LAUNCH_PX - back},{-barrel_px / 2:g}v{barrel_px:g}" for back in range(6, 27, 5))
    return (
        f'<g transform="translate({edge:g} {middle:g}) scale({outward} 1)">'
        + _bar(0, 0, flange_px, BOARD_PX, colours.AD, "flange")
        + _bar(0, 0, LAUNCH_PX, barrel_px, colours.AD, "barrel")
        + f'<path d="{threads}" stroke="white" stroke-opacity="0.5"/></g>'
    )


def _bar(left: float, middle: float, width: float, height: float, fill: str, part: str) -> str:
    return (
        f'<rect class="{part}" x="{left:g}" y="{middle - height / 2:g}" width="{width:g}" '
        f'height="{height:g}" fill="{fill}"/>'
    )


def _text(x: float, y: float, words: str, colour: str) -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="middle" fill="{colour}">{words}</text>'
