"""A scenario's prediction, beside the real extraction of one simulated set of its boards."""

from dataclasses import dataclass
from functools import lru_cache

from zc_core.arrays import Real
from zc_core.extraction import Result
from zc_core.models.launches import REFERENCE_OHM
from zc_core.models.simulate import Board, simulate
from zc_core.notices import InputError
from zc_core.pipeline import extract
from zc_core.planning.conditions import Conditions
from zc_core.planning.prediction import Prediction, predict
from zc_core.planning.scenario import Scenario

# Enough for a change of tab to cost nothing. An entry is under 0.3 MB by default and under 3 MB at most.
CACHED_EXTRACTIONS = 32


@dataclass(frozen=True, eq=False)
class Trial:
    """It has a `result`, or the `refusal` of the extraction."""

    scenario: Scenario
    board: Board
    conditions: Conditions
    prediction: Prediction
    result: Result | None
    refusal: str | None

    @property
    def true_zc_ohm(self) -> Real:
        """The real part."""
        return self.conditions.true_zc.real * REFERENCE_OHM


def try_out(scenario: Scenario) -> Trial:
    """Raises InputError if the boards cannot be simulated."""
    board = scenario.board()
    conditions = Conditions.of(board)
    prediction = predict(conditions, scenario.lengths_m, scenario.target)
    return Trial(scenario, board, conditions, prediction, *_extracted(board, scenario.tolerance_m))


@lru_cache(CACHED_EXTRACTIONS)
def _extracted(board: Board, tolerance_m: float) -> tuple[Result | None, str | None]:
    try:
        return extract(simulate(board).networks, board.lengths_m, length_tolerance_m=tolerance_m), None
    except InputError as error:
        return None, str(error)
