"""What Extract will report, found by running it on simulated sets of the boards."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from zc_core.charts.headline import default_frequency
from zc_core.common.arrays import Real
from zc_core.common.notices import InputError
from zc_core.extraction import Budget, Estimate, Extraction, combined
from zc_core.models.simulate import Board, simulate
from zc_core.pipeline import extract

# An odd count, so that the median is one set's. Five make the page wait about a fifth of a second.
SETS = 5
# Of all sets together, counted as lines times points. Larger sets are fewer, down to one.
MOST_READINGS = 25_000
# On either side, in the median over frequency. Extract's own peaks are a hundredth of the sweep wide.
MOST_NEIGHBOURS = 20
# Enough for a change of tab to cost nothing. An entry is under 0.4 MB by default and under 4 MB at most.
CACHED_FORECASTS = 32


@dataclass(frozen=True, eq=False)
class Forecast:
    """`broadband` holds the true γ and Zc, with the median set's intervals and masks at each frequency.

    It is None where most sets have no broadband result. The first set has a `result` or a `refusal`.
    """

    lengths_m: tuple[float, ...]
    broadband: Estimate | None
    at_hz: float  # where Extract's headline will stand
    direct_trusted: float  # the share of the sweep
    zc_u95_range_ohm: Real  # two rows: the narrowest and the widest of the sets' intervals
    result: Extraction | None
    refusal: str | None

    def rescaled(self, lengths_m: tuple[float, ...]) -> "Forecast":
        """A guess for other lengths, at no cost. The first set stays as it was.

        Zc comes from the reflections, so it keeps its interval. γ is the slope of the boards' phase and loss
        over their lengths, and its intervals go as the error of that slope. On simulated boards that came
        within 8 % of a new forecast, for Δl from half to five times the first.
        """
        if (line := self.broadband) is None:
            return self
        alpha = line.gamma_per_m.real
        noise, boards = _slope_errors(alpha, lengths_m) / _slope_errors(alpha, self.lengths_m)

        def scaled(budget: Budget) -> Budget:
            return {cause: part * (noise if cause == "noise" else boards) for cause, part in budget.items()}

        # The loss is allowed a share of itself for the model, whatever the lengths.
        loss = {**scaled(line.alpha_budget_np_per_m), "model": line.alpha_budget_np_per_m["model"]}
        line = replace(line, beta_budget=scaled(line.beta_budget), alpha_budget_np_per_m=loss)
        return replace(self, lengths_m=lengths_m, broadband=line)


def forecast(board: Board, tolerance_m: float, sets: int | None = None) -> Forecast:
    """From the sets whose seeds follow the board's own."""
    affordable = MOST_READINGS // (len(board.lengths_m) * board.points)
    return _forecast(board, tolerance_m, min(sets or SETS, max(affordable - 1, 0) | 1))


@lru_cache(CACHED_FORECASTS)
def _forecast(board: Board, tolerance_m: float, sets: int) -> Forecast:
    outcomes = [_extracted(replace(board, seed=board.seed + step), tolerance_m) for step in range(sets)]
    results = [outcome for outcome in outcomes if isinstance(outcome, Extraction)]
    lines = [result.broadband for result in results if result.broadband]
    first, widths = outcomes[0], [line.zc_u95_ohm for line in lines] or [np.full(board.points, np.nan)]
    return Forecast(
        board.lengths_m,
        _median_line(board, lines) if 2 * len(lines) > sets else None,
        default_frequency(results[0]) if results else board.start_hz,
        float(
            np.median(
                [each.direct.trusted.mean() if isinstance(each, Extraction) else 0 for each in outcomes]
            )
        ),
        np.array([np.min(widths, axis=0), np.max(widths, axis=0)]),
        *((first, None) if isinstance(first, Extraction) else (None, first)),
    )


def _extracted(board: Board, tolerance_m: float) -> Extraction | str:
    try:
        return extract(simulate(board).networks, board.lengths_m, length_tolerance_m=tolerance_m)
    except InputError as error:
        return str(error)


def _median_line(board: Board, lines: Sequence[Estimate]) -> Estimate:
    """A point is masked where most sets mask it, since no reason is the lowest of them."""
    return Estimate(
        "broadband",
        board.f_hz,
        *board.line.constants(board.f_hz),
        np.sort([line.reasons for line in lines], axis=0)[len(lines) // 2],
        _median_budget([line.zc_budget_ohm for line in lines]),
        _median_budget([line.beta_budget for line in lines]),
        _median_budget([line.alpha_budget_np_per_m for line in lines]),
        resonant=np.mean([np.broadcast_to(line.resonant, board.points) for line in lines], axis=0) > 0.5,
    )


@np.errstate(all="ignore")
def _median_budget(budgets: Sequence[Budget]) -> Budget:
    """The median of each cause, scaled so that they add up to the median of the totals."""
    parts = {cause: _typical([budget[cause] for budget in budgets]) for cause in budgets[0]}
    scale = _typical([combined(budget) for budget in budgets]) / combined(parts)
    return {cause: part * np.where(np.isfinite(scale), scale, 1) for cause, part in parts.items()}


def _typical(curves: Sequence[Real]) -> Real:
    """The median over the sets, and then over neighbours: chance puts a set's narrow peaks anywhere."""
    reach = min(len(curves[0]) // 50, MOST_NEIGHBOURS)
    padded = np.pad(np.median(curves, axis=0), reach, mode="edge")
    return np.sort(sliding_window_view(padded, 2 * reach + 1))[:, reach]


@np.errstate(all="ignore")
def _slope_errors(alpha_np_per_m: Real, lengths_m: Sequence[float]) -> Real:
    """What noise, and a fault of each board, do to a slope that weighs the boards by the power they pass."""
    lengths = np.array(lengths_m)[:, None]
    weights = np.exp(-np.minimum(2 * alpha_np_per_m * lengths, 100))
    arms = lengths - np.average(lengths * np.ones_like(weights), axis=0, weights=weights)
    moment = np.sum(weights * arms**2, axis=0)
    return np.array([moment**-0.5, np.linalg.norm(weights * arms, axis=0) / moment])


@np.errstate(all="ignore")
def relative_intervals(line: Estimate) -> dict[str, Real]:
    """The half-widths as shares of their values, and NaN where Extract quotes none."""
    shares = {
        "Zc": (line.zc_u95_ohm / line.zc_ohm.real, line.trusted),
        "ε_eff": (line.eps_eff_u95 / line.eps_eff, line.gamma_trusted),
        "Loss": (line.loss_u95_db_per_m / np.abs(line.loss_db_per_m), line.gamma_trusted),
    }
    return {name: np.where(good & np.isfinite(part), part, np.nan) for name, (part, good) in shares.items()}
