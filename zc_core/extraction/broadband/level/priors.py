"""How large each unknown of the reflection model may be. Each width is a least one, which evidence widens."""

import numpy as np

from zc_core.common.arrays import Flags, Real
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.broadband.level.junction import LINE_LIKE_TERMS
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.broadband.level.solver import widened

# Impedances are relative. Within the delay that the stated lengths leave to it, a launch may be far from
# the line. Beyond that it is expected to be nothing, so only evidence moves its end.
INSIDE_LAUNCH = 0.25
OUTSIDE_LAUNCH = 1e-4
LEAST_MISMATCH = 0.06  # the reflection at the port's side of a launch
# The first round offers this much outside, so that the evidence can show.
OFFERED = 0.004
NEIGHBOUR = 0.12  # how much a cell says of the size of the next
OTHER_SIDE = 0.3  # and Γ of K
LEAST_SCATTER = 0.003  # from board to board, as a share of the launch
AT_PORT = 0.02  # launches that have been removed still scatter, as this much of one at the port would
LINE_SPREAD = 0.002  # lines of one panel agree this well
LEAST_WANDER = 1e-4
# Each law of loss takes about this share of what the two launches absorb.
TAILS, LEAST_TAILS = 0.15, 1e-5
# On a single board, what is allowed to the launch may really be line. That reflects half of the course of Zc,
# which is 0.005 of a tail in per cent. This is the rms of anything from none of it to all.
PIECE_OF_LINE = 0.003
# What the laws miss of a launch that both absorbs and reflects, as a share of that loss times that echo.
UNMODELLED = 3.3
LEAST_WIDTHS = {
    "level": 2.0,
    "contact": 0.004,  # 0.2 Ω
    "ringing": 0.002,
}
# The course of Zc is nearly hidden by the launch, so misfit must not be able to bend it far.
MOST_SHAPES = {"shape": 1.5, "definition": 4.0}
FOLD = 0.05  # what an open and a short reflect beyond the ideal, at the top of the band
LOAD_MATCH = 0.02  # a small analyser's second port has a return loss of about 30 dB
CONTACT_SCATTER = (1e-4, 0.3)  # a floor, and a share of the contact resistance


class Priors:
    def __init__(self, model: ReflectionModel, launch_s: float) -> None:
        self.model, self.contact, self.stated_s, cells = model, 0.0, launch_s, model.cells
        self.expect(launch_s)
        self.most_launch_loss = np.inf  # until a first pass has found how much of the board is launch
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
        self.lowest_mode = np.argmin(modes_hz)

    def expect(self, launch_s: float, mismatch: float = 0.0) -> None:
        """A launch with this round trip. Its echo meets the port's side again, and so rings once or twice."""
        reflections, cells = self.model.reflections, self.model.cells
        inside = np.maximum(INSIDE_LAUNCH * cells.share(0, launch_s), OUTSIDE_LAUNCH)
        echo = np.sqrt(np.mean(squared(reflections.s11)) / 2)
        # Seen from the line the launch is turned round, so K rings towards the port.
        again = np.array([cells.share(n * launch_s, (n + 1) * launch_s) for n in (1, 2, 3, -1, -2)])
        mismatch = max(mismatch, LEAST_MISMATCH)
        decay = (mismatch * echo) ** np.arange(1, 4)
        ringing = (
            2 * np.array([[*(echo * decay), 0, 0], [0, 0, 0, *(max(mismatch, echo / 2) * decay[:2])]]) @ again
        )
        self.expected = np.maximum(inside, ringing).ravel()
        unstated_np = (
            reflections.gamma_per_m[-1].real * (launch_s - self.stated_s) / reflections.delay_s_per_m
        )
        self.launch_loss = LEAST_TAILS + TAILS * abs(reflections.launch_np + unstated_np)
        self.most_launch_loss = self.launch_loss / TAILS  # no law can take more than all that is absorbed
        self.unmodelled = (
            UNMODELLED * self.launch_loss * echo * (reflections.f_hz / reflections.f_hz[-1]) ** 0.75
        )

    def first_deviations(self) -> Real:
        """The boards are first taken to differ as much as the two ends of each do."""
        reflections, at, nothing = self.model.reflections, self.model.at, np.zeros(self.model.size)
        deviations = self.revised(nothing, nothing)
        deviations[at["launch"]] = np.maximum(self.expected, OFFERED)
        low = reflections.f_hz <= reflections.f_hz[0] + reflections.band_hz / 4
        wander = max(float(np.mean(reflections.end_difference[low])), LEAST_WANDER)
        deviations[at["wander"]], deviations[at["spread"]] = (
            wander * self.mode_scale,
            max(wander, 5 * LINE_SPREAD),
        )
        deviations[at["tails"]] = max(self.launch_loss, OFFERED / 4)
        deviations[at["contacts"]] = LEAST_WIDTHS["contact"] / 4
        return deviations

    def used(self, deviations: Real, plane_s: float, settled: bool) -> Flags:
        """Unknowns that can hold nothing are left out, which saves most of the time."""
        model, used = self.model, np.ones(self.model.size, bool)
        launch = np.maximum(deviations[model.at["launch"]], self.expected)
        used[model.at["launch"]] = (launch if settled else self.expected) > 2 * OUTSIDE_LAUNCH
        if not settled:
            unknown = plane_s < model.cells.resolution_s
            used[model.at["launch"]] |= model.cells.possible(
                unknown * min(2 * model.cells.longest_s, 6 * model.cells.resolution_s)
            )
        marked = self.cell_pool @ (launch > max(2 * OFFERED, 0.1 * launch.max())) + self.at_port > 0
        used[model.at["scatter"]] = np.tile(marked, model.several)
        in_band = model.modes_hz(plane_s) < 1.15 * model.reflections.f_hz[-1]
        used[model.at["wander"]] = in_band & model.mostly_line(plane_s)[model.mode_lines]
        return used

    def revised(self, coefficients: Real, determined: Real) -> Real:
        at, deviations, squares = self.model.at, np.empty(self.model.size), coefficients**2

        def as_one(name: str, least: float, scale: Real | float = 1.0) -> None:
            unit = coefficients[at[name]] / scale
            deviations[at[name]] = scale * widened(least, unit @ unit, determined[at[name]].sum())

        for name, least in LEAST_WIDTHS.items():
            as_one(name, least)
        for name, most in MOST_SHAPES.items():
            as_one(name, 1.0)
            deviations[at[name]] = np.minimum(deviations[at[name]], most)
        as_one("far end", FOLD if self.model.folded else LOAD_MATCH)
        as_one("tails", self.launch_loss)
        deviations[at["tails"]] = np.minimum(deviations[at["tails"]], self.most_launch_loss)
        if not self.model.several:
            own = slice(at["tails"].start, at["tails"].start + LINE_LIKE_TERMS)
            deviations[own] = np.maximum(deviations[own], PIECE_OF_LINE)
        own = at["launch"]
        launch = deviations[own] = widened(
            self.expected, self.cell_pool @ squares[own], self.cell_pool @ determined[own]
        )
        own = at["wander"]
        wander = widened(
            LEAST_WANDER,
            self.mode_pool @ (squares[own] / self.mode_scale**2),
            self.mode_pool @ determined[own],
        )
        deviations[own] = wander * self.mode_scale

        launch = np.maximum(launch, self.at_port)
        share = np.sqrt(self.scatter_power / (self.cell_power @ launch**2))
        as_one("scatter", max(share, LEAST_SCATTER), np.tile(launch, self.model.several))
        deviations[at["scatter"]] = np.minimum(deviations[at["scatter"]], INSIDE_LAUNCH)
        as_one("spread", max(LINE_SPREAD, wander[self.lowest_mode] / 2))
        contact = self.contact + coefficients[at["contact"]].item()
        as_one("contacts", np.hypot(CONTACT_SCATTER[0], CONTACT_SCATTER[1] * contact))
        return deviations
