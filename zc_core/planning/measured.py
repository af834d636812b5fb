"""A scenario that imitates a measurement: a plain line, and the launch model fitted to the files."""

import numpy as np

from zc_core.charts.headline import default_frequency, headline, share
from zc_core.charts.view import View
from zc_core.common.arrays import Indices, Real
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import DB_PER_NEPER, LENGTH_UNITS_M, format_frequency, format_length
from zc_core.extraction import FEW_SAMPLES, MOST_DIRECT_ERROR, Estimate, Extraction
from zc_core.models.launches import REFERENCE_OHM, Launch
from zc_core.models.two_port import line_s
from zc_core.planning.conditions import Conditions, launch_faults
from zc_core.planning.extra_line import extra_line, noise_db
from zc_core.planning.parameters import LENGTH, PARAMETERS
from zc_core.planning.prediction import predict
from zc_core.planning.scenario import LAUNCH_FIELDS, PLAIN, Scenario
from zc_core.planning.suggest import limits_around

FIT_POINTS = 120
# Beyond this rms difference in S, the fitted launch is not a likeness of the real one.
POOR_FIT = 0.1
# Nor is it one if it is usable on this much more of the sweep than the measurement is.
MOST_OPTIMISM = 0.2
# The fit starts with these shares of the measured delay in the inductance and the pad, and the rest in coax.
LUMPED_SHARES = (0.15, 0.6)


@np.errstate(all="ignore")
def from_measurement(result: Extraction, base: Scenario) -> tuple[Scenario, list[Notice]]:
    """What the files cannot show is taken from `base`. The notices say what that is. Raises InputError."""
    line, settings = result.chosen, result.settings
    good = np.flatnonzero(line.gamma_trusted & np.isfinite(line.gamma_per_m))
    if len(good) < 2:
        raise InputError("This measurement has no trusted γ to plan from. Remove a mask, or check its files.")
    lengths_m, alone = settings.lengths_m, len(settings.lengths_m) == 1
    limits = limits_around(lengths_m, LENGTH_UNITS_M[base.unit])
    notices = []
    if alone:
        lengths_m = (*lengths_m, extra_line(result, limits, base.aim).length_m)
        text = (
            f"The second length, {format_length(lengths_m[1], base.unit)}, is a suggestion. One line cannot "
            "show its launches: they stay as set under Launch, and its ε_eff and loss still include them."
        )
        notices.append(Notice("second-length", text))
    f_hz, steps_hz = line.f_hz, np.diff(line.f_hz)
    middle = good[np.argmin(np.abs(f_hz[good] - f_hz[good[-1]] / 2))]
    values = {
        "eps_eff": line.eps_eff[middle],
        "at_hz": f_hz[middle],
        **_loss(line, good, f_hz[middle]),
        "start_hz": f_hz[0],
        "stop_hz": f_hz[-1],
        "noise_db": noise_db(result),
        "tolerance_m": settings.length_tolerance_m,
        "impedance_spread": 0.0,
        **vars(limits),
    }
    scenario = _rounded(base, values).changed(
        kind=PLAIN,
        lengths_m=tuple(sorted(map(LENGTH.clipped, lengths_m))),
        points=int(PARAMETERS["points"].clipped(len(f_hz))),
        log_sweep=bool(steps_hz[-1] > 2 * np.median(steps_hz) > 4 * steps_hz[0]),
    )
    if not settings.length_tolerance_m:
        text = "Files cannot show a length error, so the errors here are too low until you give a tolerance."
        notices.append(Notice("no-tolerance", text))
    if not line.trusted.any():
        text = "The files give no trusted Zc, so the impedance and the launch here are not taken from them."
        return scenario, [Notice("no-zc", text, "warning"), *notices]

    scale = REFERENCE_OHM / result.measurement.reference_ohm
    if abs(scale - 1) > 1e-6:
        text = (
            f"The files refer to {result.measurement.reference_ohm:g} Ω and the simulator to 50 Ω, so every "
            f"impedance here is {scale:.3g} times the measured one. Relative errors are the same."
        )
        notices.append(Notice("scaled", text, "warning"))
    if line is result.broadband:
        at = line.nearest_trusted(f_hz[middle])
        zc_ohm, fitted_zc_ohm = line.zc_ohm[at].real * scale, line.zc_ohm * scale
    else:
        zc_ohm = np.median(line.zc_ohm.real[line.trusted]) * scale
        fitted_zc_ohm = np.full(len(f_hz), zc_ohm)
    if alone:
        return _rounded(scenario, {"zc_ohm": float(zc_ohm)}), notices
    points = good[np.unique(np.linspace(0, len(good) - 1, FIT_POINTS).astype(int))]
    launch, misfit = _fit_launch(result, points, line.gamma_per_m[points], fitted_zc_ohm[points])
    scenario = _rounded(scenario, {"zc_ohm": float(zc_ohm), **launch})
    scenario = _rounded(scenario, {"launch_scatter": _scatter(result, points, scenario)}, digits=2)
    return scenario, [_likeness(result, scenario, misfit), *_own_intervals(result, scenario.view), *notices]


def _own_intervals(result: Extraction, view: View) -> list[Notice]:
    """To set beside the imitation's, which lacks some faults of real boards."""
    found = headline(result.broadband, default_frequency(result)) if result.broadband else None
    if found is None:
        return []
    texts = found.texts(view)
    text = (
        f"At {format_frequency(found.f_hz, 2)} the files themselves give Zc {texts['Zc']}, ε_eff "
        f"{texts['ε_eff']} and {texts['Loss']}. A simulated line is more uniform than a real one, so its "
        "intervals can be much narrower."
    )
    return [Notice("own-intervals", text)]


def _likeness(result: Extraction, scenario: Scenario, misfit: float) -> Notice:
    """How the imitation compares with the files, in its S-parameters and in how much of it is usable."""
    trusted = result.direct.trusted.mean()
    usable = predict(Conditions.of(scenario.board()), scenario.lengths_m, MOST_DIRECT_ERROR).usable.mean()
    text = (
        f"The fitted launch reproduces the measured S-parameters to {misfit:.2g} rms. On the files, equation "
        f"27 is trusted on {share(trusted)} of the sweep"
    )
    if misfit <= POOR_FIT and usable - trusted <= MOST_OPTIMISM:
        return Notice("likeness", f"{text}.")
    advice = "rely on the imitation for where the half-wave points lie, but not for the size of the errors"
    return Notice("poor-likeness", f"{text}, and on the imitation {share(usable)}: {advice}.", "warning")


def _rounded(scenario: Scenario, values: dict[str, float], digits: int = 4) -> Scenario:
    """With these values, within their ranges and short enough for a link."""
    return scenario.changed(
        **{field: PARAMETERS[field].clipped(float(f"{value:.{digits}g}")) for field, value in values.items()}
    )


def _loss(line: Estimate, good: Indices, at_hz: float) -> dict[str, float]:
    """The loss as a part in √f and a part in f. Dividing by √f gives the low frequencies their say."""
    from scipy.optimize import nnls

    root = np.sqrt(line.f_hz[good] / at_hz)
    (copper, dielectric), _ = nnls(np.vander(root, 2, increasing=True), line.gamma_per_m.real[good] / root)
    total = copper + dielectric
    return {"loss_db_per_m": total * DB_PER_NEPER, "conductor_share": copper / total if total else 0.0}


def _fit_launch(
    result: Extraction, points: Indices, gamma: Real, zc_ohm: Real
) -> tuple[dict[str, float], float]:
    """The launch that best explains the boards' S-parameters, and the rms of what it leaves."""
    from scipy.optimize import least_squares

    f_hz, measured = result.measurement.f_hz[points], result.measurement.s[:, points]
    low, high = np.array([(PARAMETERS[field].low, PARAMETERS[field].high) for field in LAUNCH_FIELDS]).T

    def launch(shares: Real) -> dict[str, float]:
        return dict(zip(LAUNCH_FIELDS, low + shares * (high - low), strict=True))

    def residuals(shares: Real) -> Real:
        end = Launch(**launch(shares)).abcd(f_hz)  # type: ignore[arg-type]
        s = [
            line_s(gamma * length_m, zc_ohm, REFERENCE_OHM, (end, end))
            for length_m in result.settings.lengths_m
        ]
        return np.nan_to_num(np.ravel(s - measured)).view(float)

    delay_s, fits = np.fmax(result.launch.delay_s, 0), []
    for lumped in LUMPED_SHARES:
        for asymmetry in (0.0, 0.9):
            lumped_s = lumped * delay_s
            start = [delay_s - lumped_s, 50, lumped_s * REFERENCE_OHM, lumped_s / REFERENCE_OHM, asymmetry]
            shares = np.clip((start - low) / (high - low), 1e-4, 1 - 1e-4)
            fits.append(least_squares(residuals, shares, bounds=(0, 1), x_scale="jac", max_nfev=25))
    best = min(fits, key=lambda fit: fit.cost)
    return launch(np.round(best.x, 6)), float(np.sqrt(2 * np.mean(best.fun**2)))


def _scatter(result: Extraction, points: Indices, scenario: Scenario) -> float:
    """The scatter at which the launch model's reflections vary as much as the measured ones do."""
    faults = launch_faults(
        scenario.launch(), result.measurement.f_hz[points], np.array(scenario.zc_ohm), 1 / np.sqrt(2)
    )
    modelled = sum(np.mean(np.abs(fault.u0) ** 2) for fault in faults)
    seen = np.mean((result.scatter.launch_reflection[points] / FEW_SAMPLES) ** 2)
    return float(np.sqrt(seen / modelled)) if modelled > 0 else 0.0
