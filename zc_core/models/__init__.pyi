from .checks import require_positive, require_range
from .cross_section import KINDS, CrossSection, dimension_name
from .examples import EXAMPLES, Example
from .launches import PRESETS, REFERENCE_OHM, Launch
from .lines import MAX_DK, Coax, Coplanar, Geometry, Line, Microstrip, PlainLine, Stripline
from .losses import MAX_DF, REFERENCE_RANGE_HZ, Nodules, hammerstad, huray, skin_depth_m
from .samples import binned, usable_points
from .simulation import Board, simulate
from .two_port import line_s, matrices, network, touchstone_text

__all__ = [
    "EXAMPLES",
    "KINDS",
    "MAX_DF",
    "MAX_DK",
    "PRESETS",
    "REFERENCE_OHM",
    "REFERENCE_RANGE_HZ",
    "Board",
    "Coax",
    "Coplanar",
    "CrossSection",
    "Example",
    "Geometry",
    "Launch",
    "Line",
    "Microstrip",
    "Nodules",
    "PlainLine",
    "Stripline",
    "binned",
    "dimension_name",
    "hammerstad",
    "huray",
    "line_s",
    "matrices",
    "network",
    "require_positive",
    "require_range",
    "simulate",
    "skin_depth_m",
    "touchstone_text",
    "usable_points",
]
