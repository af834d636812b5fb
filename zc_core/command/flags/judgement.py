"""The flags of a target and of a cross-section."""

from collections.abc import Callable

from zc_core.command.flags import values

DIMENSIONS = {
    "width": "of the strip",
    "height": "of the substrate; for stripline, from plane to plane",
    "thickness": "of the copper (default 35um)",
    "gap": "of a coplanar line",
    "inner-diameter": "of a coax",
    "outer-diameter": "of a coax, inside the shield",
    "roughness": "rms, of the copper; without it, the intervals of Dk and Df span all that the data allow",
}


def add_flags(add: Callable[..., object]) -> None:
    add_verdict_flags(add)
    add(
        "--geometry",
        metavar="KIND",
        help="fit Dk and Df: microstrip, coplanar, grounded-coplanar, stripline, coax",
    )
    for name, meaning in DIMENSIONS.items():
        add(f"--{name}", type=values.length, metavar="L", help=meaning)


def add_verdict_flags(add: Callable[..., object]) -> None:
    add(
        "--target",
        type=values.ohms,
        metavar="Z",
        help="the wanted impedance, such as 50; sets the exit status",
    )
    add("--tolerance", type=values.percent, metavar="P", help="around the target (default 10%%)")
    add(
        "--band",
        type=values.band,
        metavar="F1:F2",
        help="where the target holds (default: wherever Zc is not masked)",
    )
    add("--judge", choices=["zc", "tdr"], help="by Zc (default), or by each board's TDR reading")
    add(
        "--max-loss",
        action="append",
        type=values.loss_limit,
        metavar="A@F",
        help="a limit on the loss, such as 0.8dB/in@8GHz; may be repeated",
    )
