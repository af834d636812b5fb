"""A length of the measured line as a SPICE subcircuit that is causal, passive and right at 0 Hz."""

from zc_core.exports.spice.subcircuit import DEFAULT_NAME, Subcircuit, fit_subcircuit

__all__ = ["DEFAULT_NAME", "Subcircuit", "fit_subcircuit"]
