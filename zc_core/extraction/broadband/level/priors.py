"""How large each unknown of the reflection model is expected to be. The derivation lists these priors.

Each figure is a standard deviation, and a least one: the data may widen it by (D9). Impedances are relative,
so 0.25 is 25 %, and resistances are in units of the reference impedance.
"""

import numpy as np

from zc_core.common.arrays import Flags, Real
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.broadband.level.junction import LINE_LIKE_TERMS
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.regression import revised_deviation
from zc_core.extraction.uncertainty.type_b import LOAD_MATCH

# The level is as good as free: one deviation is a factor of 7.
LEVEL = 2.0
# A connector's contact has about 0.2 Ω. From board to board it scatters by a floor and a share of itself.
CONTACT = 0.004
LEAST_CONTACT_SCATTER, CONTACT_SCATTER = 1e-4, 0.3
# A launch nearly hides how Zc varies with frequency, so a misfit must not be able to change that much.
# These are the limits, in the line fit's own deviations. Empirical.
MOST_FROM_LINE_FIT = {"variation": 1.5, "definition": 4.0}

# Within the delay that the stated lengths leave to it, a launch may be far from the line's impedance.
# Beyond that it is expected to be nothing, so only evidence moves its end. The first round allows
# FIRST_OUTSIDE there, so that a longer launch can show.
INSIDE_LAUNCH, OUTSIDE_LAUNCH, FIRST_OUTSIDE = 0.25, 1e-4, 0.004
# A launch reflects at least this, 24 dB, on the port's side, which makes it ring.
LEAST_MISMATCH = 0.06
# In (D9) a cell is pooled with each neighbour, and with the same cell of the other reflection, by these
# weights. Empirical.
NEIGHBOUR, OTHER_SIDE = 0.12, 0.3
# A launch differs from board to board by at least this share of itself.
LEAST_SCATTER = 0.003
# Launches that have been de-embedded still scatter, as a launch of this size at the port would.
AT_PORT = 0.02
# Each term of a launch's loss takes about this share of what the two launches absorb. Empirical.
LOSS_SHARE, LEAST_LOSS = 0.15, 1e-5
# On a single board, what is counted as launch may really be line. That reflects half of the variation of Zc,
# which is 0.005 of a term in per cent. This is the rms of anything from none of it to all: 0.005/√3.
PIECE_OF_LINE = 0.003
# The model takes a launch's loss and its reflection each to first order, and leaves out their product. At the
# top of the band, each of the two launches has half of the loss.
LOSS_TIMES_ECHO = 0.5
# What a narrow resonance reflects just outside its masked band. Empirical.
RESONANCE = 0.002
# What an open and a short reflect beyond the ideal, at the top of the band.
TERMINATION = 0.05
# Lines of one panel agree this well, and each is at least this far from uniform.
LINE_SPREAD, LEAST_WANDER = 0.002, 1e-4


class Priors:
    """The priors follow the fit: `contact` is the resistance found so far, and `expect` moves the launch."""

    def __init__(self, model: ReflectionModel, launch_s: float) -> None:
        self.model, self.contact, self.stated_s, cells = model, 0.0, launch_s, model.cells
        self.expect(launch_s)
        self.most_loss = np.inf  # until a first pass has found how much of the board is launch
        self.at_port = np.tile(AT_PORT * cells.share(-cells.full_s / 2, cells.full_s / 2), 2)
        count = len(cells.scale)
        near = np.eye(count) + NEIGHBOUR * (np.eye(count, k=1) + np.eye(count, k=-1))
        self.cell_pool = np.vstack(
            [np.hstack([near, OTHER_SIDE * near]), np.hstack([OTHER_SIDE * near, near])]
        )
        self.cell_power = np.tile(squared(model.near_cells).mean(axis=1), 2) / 2
        self.scatter_power = np.mean(model.reflections.scatter**2)
        # A profile of steps has modes that fall as 1/n. Modes are scaled by that, and pooled by octaves.
        self.mode_scale, modes_hz = 2 / np.concatenate(model.modes), model.modes_hz(0)
        self.mode_pool = 1 / (1 + np.log2(modes_hz[:, None] / modes_hz) ** 2)

    def expect(self, launch_s: float, mismatch: float = 0.0) -> None:
        """Set the priors of the `launch` and of its `loss`, and the `model_error`, for this round trip."""
        data, cells = self.model.reflections, self.model.cells
        inside = np.maximum(INSIDE_LAUNCH * cells.share(0, launch_s), OUTSIDE_LAUNCH)
        echo = np.sqrt(np.mean(squared(data.s11)) / 2)  # of one of the board's two launches

        # The echo meets the `mismatch` on the port's side and returns, one round trip later each time. Seen
        # from the line the launch is turned round, so Γ_far rings towards the port. An echo ρ takes a step of
        # 2ρ in the profile.
        again = np.array([cells.share(n * launch_s, (n + 1) * launch_s) for n in (1, 2, 3, -1, -2)])
        mismatch = max(mismatch, LEAST_MISMATCH)
        decay = (mismatch * echo) ** np.arange(1, 4)
        echoes = np.array([[*(echo * decay), 0, 0], [0, 0, 0, *(max(mismatch, echo / 2) * decay[:2])]])
        self.launch = np.maximum(inside, 2 * echoes @ again).ravel()

        unstated_np = data.gamma_per_m[-1].real * (launch_s - self.stated_s) / data.delay_s_per_m
        self.loss = LEAST_LOSS + LOSS_SHARE * abs(data.launch_np + unstated_np)
        self.most_loss = absorbed_np = self.loss / LOSS_SHARE  # no term can take more than all of it
        # The power lies between the skin effect's ½ and a dielectric's 1.
        self.model_error = LOSS_TIMES_ECHO * absorbed_np * echo * (data.f_hz / data.f_hz[-1]) ** 0.75

    def first_deviations(self) -> Real:
        """Generous ones, from which (D9) can shrink. The lines start as unlike as each one's two ends."""
        data, at, nothing = self.model.reflections, self.model.at, np.zeros(self.model.size)
        deviations = self.revised(nothing, nothing)
        low = data.f_hz <= data.f_hz[0] + data.band_hz / 4
        wander = max(float(np.mean(data.end_difference[low])), LEAST_WANDER)
        deviations[at["launch"]] = np.maximum(self.launch, FIRST_OUTSIDE)
        deviations[at["launch loss"]] = max(self.loss, FIRST_OUTSIDE / 4)
        deviations[at["wander"]] = wander * self.mode_scale
        deviations[at["line spread"]] = max(wander, 5 * LINE_SPREAD)
        deviations[at["contact scatter"]] = CONTACT / 4
        return deviations

    def used(self, deviations: Real, plane_s: float, settled: bool) -> Flags:
        """The unknowns that can hold anything. Leaving out the rest saves most of the time."""
        model, at, cells = self.model, self.model.at, self.model.cells
        used, launch = np.ones(model.size, bool), np.maximum(deviations[at["launch"]], self.launch)
        used[at["launch"]] = (launch if settled else self.launch) > 2 * OUTSIDE_LAUNCH
        if not settled:  # the launch may end anywhere, and if the lengths leave it no room, ring beyond that
            unplaced = plane_s < cells.resolution_s
            used[at["launch"]] |= cells.possible(unplaced * min(2 * cells.longest_s, 6 * cells.resolution_s))
        # Only the larger cells, their neighbours and those at the port differ from board to board.
        large = launch > max(2 * FIRST_OUTSIDE, 0.1 * launch.max())
        used[at["launch scatter"]] = np.tile(self.cell_pool @ large + self.at_port > 0, model.unlike_boards)
        # A mode reflects over a band of its own, so one a little above the top still shows.
        in_band = model.modes_hz(plane_s) < 1.15 * model.reflections.f_hz[-1]
        used[at["wander"]] = in_band & model.mostly_line(plane_s)[model.mode_lines]
        return used

    def revised(self, coefficients: Real, determined: Real) -> Real:
        """Every prior deviation, by (D9). `determined` is the share of each coefficient that the data fix."""
        model, at, deviations = self.model, self.model.at, np.empty(self.model.size)

        def together(name: str, least: float, most: float = np.inf, scale: Real | float = 1.0) -> None:
            """One factor on the `scale` of a whole group."""
            unit = coefficients[at[name]] / scale
            factor = max(least, float(revised_deviation(least, unit @ unit, determined[at[name]].sum())))
            deviations[at[name]] = np.minimum(scale * factor, most)

        def each(name: str, least: Real | float, pool: Real, scale: Real | float = 1.0) -> Real:
            """A factor for each member of a group, from the members in its row of the `pool`."""
            squares = pool @ (coefficients[at[name]] / scale) ** 2
            factors = np.maximum(least, revised_deviation(least, squares, pool @ determined[at[name]]))
            deviations[at[name]] = scale * factors
            return factors

        # What all boards share.
        together("level", LEVEL)
        together("contact", CONTACT)
        for name, most in MOST_FROM_LINE_FIT.items():
            together(name, 1.0, most)
        launch = np.maximum(each("launch", self.launch, self.cell_pool), self.at_port)
        together("launch loss", self.loss, self.most_loss)
        if not model.unlike_boards:
            line_like = deviations[at["launch loss"]][:LINE_LIKE_TERMS]
            line_like[:] = np.maximum(line_like, PIECE_OF_LINE)
        together("far end", TERMINATION if model.folded else LOAD_MATCH)

        # What each has of its own. Launches differ between boards as much as between the ends of one (D6).
        each("wander", LEAST_WANDER, self.mode_pool, self.mode_scale)
        together("line spread", LINE_SPREAD)
        share = np.sqrt(self.scatter_power / (self.cell_power @ launch**2))
        together(
            "launch scatter", max(share, LEAST_SCATTER), INSIDE_LAUNCH, np.tile(launch, model.unlike_boards)
        )
        contact = self.contact + coefficients[at["contact"]].item()
        together("contact scatter", np.hypot(LEAST_CONTACT_SCATTER, CONTACT_SCATTER * contact))
        together("resonances", RESONANCE)
        return deviations
