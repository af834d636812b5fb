"""From S-parameters on one grid to γ, Zc, intervals and masks. Other packages use only what is here."""

from zc_core.extraction.analysis import analyse
from zc_core.extraction.boards import symmetrised
from zc_core.extraction.cross_checks import Profile, one_line_zc_ohm, tdr_profiles, tdr_readings
from zc_core.extraction.diagnosis.lengths import LEAST_DIFFERENCE_M
from zc_core.extraction.diagnosis.masks import LEAST_SINH
from zc_core.extraction.estimate import CAUSES, Estimate, Mask, Reason, combined, masked_bands
from zc_core.extraction.result import Extraction
from zc_core.extraction.settings import MAX_LENGTH_M, Band, Method, Settings
from zc_core.extraction.smoothing import gaps, runs
from zc_core.extraction.steps.pointwise import Pointwise, solve
from zc_core.extraction.uncertainty.budgets import COVERAGE

__all__ = [
    "CAUSES",
    "COVERAGE",
    "LEAST_DIFFERENCE_M",
    "LEAST_SINH",
    "MAX_LENGTH_M",
    "Band",
    "Estimate",
    "Extraction",
    "Mask",
    "Method",
    "Pointwise",
    "Profile",
    "Reason",
    "Settings",
    "analyse",
    "combined",
    "gaps",
    "masked_bands",
    "one_line_zc_ohm",
    "runs",
    "solve",
    "symmetrised",
    "tdr_profiles",
    "tdr_readings",
]
