"""The laminate behind a line: Dk and Df, fitted to its propagation constant."""

from zc_core.exports.material.figure import loss_figure, material_figure
from zc_core.exports.material.fit import MaterialFit
from zc_core.exports.material.of_result import (
    check_single_line,
    material_caption,
    material_of,
    material_texts,
)

__all__ = [
    "MaterialFit",
    "check_single_line",
    "loss_figure",
    "material_caption",
    "material_figure",
    "material_of",
    "material_texts",
]
