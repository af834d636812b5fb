"""What the browser needs in order to redraw the expected error by itself."""

import base64
import math
from typing import Any

from zc_core.arrays import Complex
from zc_core.extraction import COVERAGE, DROWNED_PHASE_RAD, LEAST_AD, LEAST_SINH
from zc_core.output import colours
from zc_core.planning.conditions import Conditions
from zc_core.planning.figures import PINNED
from zc_core.planning.prediction import ONE_SIDED_COVERAGE, UNBOUNDED
from zc_core.planning.trial import Trial
from zc_core.units import FREQUENCY_UNITS_HZ, LENGTH_UNITS_M, frequency_unit, tidy

# A slider has from a fifth of this many steps to twice as many.
SLIDER_STEPS = 1000


def slider_step(span: float) -> float:
    return 10.0 ** math.floor(math.log10(span / SLIDER_STEPS * 5) + 1e-9)


def live_model(conditions: Conditions, target: float) -> dict[str, Any]:
    """The argument of `readModel` in `expected_error.js`."""
    return {
        "gamma": _packed(conditions.gamma_per_m),
        "z": _packed(conditions.found_zc),
        "x": _packed(conditions.b_over_d),
        "y": _packed(conditions.c_over_a),
        "toReal": _packed(conditions.found_zc / conditions.true_zc.real),
        "ad": _packed(conditions.ad),
        "faults": [
            [_packed(part) for part in (fault.u0, fault.u2, fault.v)]
            for fault in conditions.faults
            if fault.u0.any() or fault.v.any()
        ],
        "noise": conditions.noise_rms,
        "target": target,
        "coverage": COVERAGE,
        "oneSidedCoverage": ONE_SIDED_COVERAGE,
        "unbounded": UNBOUNDED,
        "leastSinh": LEAST_SINH,
        "leastAd": LEAST_AD,
        "drownedPhase": DROWNED_PHASE_RAD,
    }


def live_data(trial: Trial, pinned: Trial | None, deltas_m: tuple[float, float]) -> dict[str, Any]:
    """The data of `live_chart.js`. Its slider is in the scenario's unit, and the lengths in metres."""
    scenario = trial.scenario
    unit_m, f_unit = LENGTH_UNITS_M[scenario.unit], frequency_unit(scenario.stop_hz)
    step = slider_step((deltas_m[1] - deltas_m[0]) / unit_m)
    # Two equal lines have no answer, so the slider stops a step short of them.
    first = 1 if scenario.delta_m / unit_m > step / 2 else math.ceil(tidy(deltas_m[0] / unit_m / step))

    def axis(of: Trial) -> list[float]:
        return [float(f"{f:.6g}") for f in of.conditions.f_hz / FREQUENCY_UNITS_HZ[f_unit]]

    return {
        "model": live_model(trial.conditions, scenario.target),
        "lengths": scenario.lengths_m,
        "slider": {
            "min": tidy(first * step),
            "max": tidy(deltas_m[1] / unit_m),
            "step": step,
            "unit": scenario.unit,
            "metres": unit_m,
        },
        "f": axis(trial),
        "fUnit": f_unit,
        "log": scenario.log_sweep,
        "pinned": pinned and {"f": axis(pinned), "error": pinned.prediction.zc_error.round(6).tolist()},
        "colours": {
            "curve": colours.DIRECT,
            "usable": colours.EPS_EFF,
            "allowed": colours.LOSS,
            "pinned": PINNED,
        },
    }


def _packed(values: Complex) -> str:
    """Real and imaginary parts in turn, as little-endian 32-bit floats in base 64."""
    return base64.b64encode(values.astype("<c8").tobytes()).decode("ascii")
