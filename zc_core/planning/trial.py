"""All that is foreseen of a scenario: equation 27's error, and what Extract will report."""

from dataclasses import dataclass, replace

from zc_core.common.arrays import Real
from zc_core.models.launches import REFERENCE_OHM
from zc_core.models.simulate import Board
from zc_core.planning.conditions import Conditions
from zc_core.planning.forecast import Forecast, forecast
from zc_core.planning.prediction import Prediction, predict
from zc_core.planning.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Trial:
    scenario: Scenario
    board: Board
    conditions: Conditions
    prediction: Prediction
    forecast: Forecast

    @property
    def true_zc_ohm(self) -> Real:
        """The real part."""
        return self.conditions.true_zc.real * REFERENCE_OHM

    def moved_to(self, scenario: Scenario) -> "Trial":
        """A quick trial, for a slider that is still moving. Raises InputError."""
        if scenario == self.scenario:
            return self
        lengths_m = scenario.lengths_m
        if scenario != self.scenario.changed(lengths_m=lengths_m):
            return try_out(scenario, sets=1)
        return replace(
            self,
            scenario=scenario,
            board=scenario.board(),
            prediction=predict(self.conditions, lengths_m, scenario.target),
            forecast=self.forecast.rescaled(lengths_m),
        )


def try_out(scenario: Scenario, sets: int | None = None) -> Trial:
    """Raises InputError if the boards cannot be simulated."""
    board = scenario.board()
    conditions = Conditions.of(board)
    prediction = predict(conditions, scenario.lengths_m, scenario.target)
    return Trial(scenario, board, conditions, prediction, forecast(board, scenario.tolerance_m, sets))
