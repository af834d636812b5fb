"""A length of the measured line as a SPICE subcircuit that is causal, passive and right at 0 Hz."""

from zc_core.exports.spice.subcircuit import Subcircuit, fit_subcircuit

__all__ = ["Subcircuit", "fit_subcircuit"]
