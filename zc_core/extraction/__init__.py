"""From S-parameters on one grid to γ, Zc, intervals and masks. Other packages use only what is here."""

from zc_core.extraction.analysis import analyse
from zc_core.extraction.boards import symmetrised
from zc_core.extraction.cross_checks import Profile, one_line_zc_ohm, tdr_profiles, tdr_readings
from zc_core.extraction.diagnosis.lengths import LEAST_DIFFERENCE_M
from zc_core.extraction.diagnosis.masks import LEAST_SINH, MOST_DIRECT_ERROR
from zc_core.extraction.direct import Solution, best_sinh
from zc_core.extraction.estimate import (
    CAUSES,
    Budget,
    Estimate,
    Mask,
    OwnImpedance,
    Reason,
    combined,
    masked_bands,
)
from zc_core.extraction.launch.resonances import LEAST_AD
from zc_core.extraction.launch.seen import LINEAR_RANGE
from zc_core.extraction.result import Extraction
from zc_core.extraction.settings import MAX_LENGTH_M, Band, Method, Settings
from zc_core.extraction.smoothing import gaps, runs
from zc_core.extraction.steps.pointwise import Pointwise, solve
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.extraction.uncertainty.errors import DROWNED_PHASE_RAD
from zc_core.extraction.uncertainty.scatter import FEW_SAMPLES
from zc_core.extraction.uncertainty.sensitivity import Sensitivity, power, sensitivity

__all__ = [
    "CAUSES",
    "COVERAGE",
    "DROWNED_PHASE_RAD",
    "FEW_SAMPLES",
    "LEAST_AD",
    "LEAST_DIFFERENCE_M",
    "LEAST_SINH",
    "LINEAR_RANGE",
    "MAX_LENGTH_M",
    "MOST_DIRECT_ERROR",
    "Band",
    "Budget",
    "Estimate",
    "Extraction",
    "Mask",
    "Method",
    "OwnImpedance",
    "Pointwise",
    "Profile",
    "Reason",
    "Sensitivity",
    "Settings",
    "Solution",
    "analyse",
    "best_sinh",
    "combined",
    "gaps",
    "masked_bands",
    "one_line_zc_ohm",
    "power",
    "runs",
    "sensitivity",
    "solve",
    "symmetrised",
    "tdr_profiles",
    "tdr_readings",
]
