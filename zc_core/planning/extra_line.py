"""The one more line that would help a measurement most."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Real
from zc_core.common.notices import InputError
from zc_core.common.units import format_length
from zc_core.extraction import Extraction, Method
from zc_core.planning.search import best_addition, best_pair, lever_m
from zc_core.planning.suggest import Limits, loud_reach_m

# It is tried at this many lengths at most.
MOST_LENGTHS = 600


@dataclass(frozen=True, eq=False)
class ExtraLine:
    """With the conditioning of the best pair, without the new line and with it."""

    length_m: float
    aim: Method
    f_hz: Real
    before: Real
    after: Real
    narrowing: float  # the factor on the interval of ε_eff; 0 for a second line


def noise_db(result: Extraction) -> float:
    """The rms noise on each S-parameter of the files."""
    return float(20 * np.log10(np.sqrt(2) * np.median(result.scatter.s21_noise) + 1e-30))


def extra_line(result: Extraction, limits: Limits, aim: Method = "direct") -> ExtraLine:
    """The `best_addition` by the measured γ. Raises InputError."""
    line, lengths_m = result.chosen, np.array(result.settings.lengths_m)
    good = line.gamma_trusted & np.isfinite(line.gamma_per_m)
    if good.sum() < 2:
        raise InputError("This measurement has no trusted γ to plan from. Remove a mask, or check its files.")
    f_hz, gamma = line.f_hz[good], line.gamma_per_m[good]
    steps = limits.steps(0)
    tried_m = np.array(limits.lengths_m(np.arange(0, steps + 1, steps // MOST_LENGTHS + 1)))
    tried_m = tried_m[~np.isclose(tried_m[:, None], lengths_m, rtol=1e-9, atol=0).any(axis=1)]
    if not tried_m.size:
        raise InputError(
            f"Every length from {format_length(limits.shortest_m)} to {format_length(limits.longest_m)} in "
            "these steps is already measured. Allow a longer line or a smaller step."
        )
    if aim == "broadband":
        reach_m = loud_reach_m(float(np.percentile(gamma.real, 98)), noise_db(result))
        tried_m = tried_m[tried_m <= max(reach_m, tried_m[0])]
    length_m = best_addition(gamma, lengths_m, tried_m, aim)
    with_it_m = np.append(lengths_m, length_m)
    before = best_pair(gamma, lengths_m) if len(lengths_m) > 1 else np.zeros(len(gamma))
    narrowing = float(lever_m(lengths_m) / lever_m(with_it_m))
    return ExtraLine(length_m, aim, f_hz, before, best_pair(gamma, with_it_m), narrowing)
