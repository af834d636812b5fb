"""S11 of each board as a linear function of all that is unknown.

Every reciprocal board obeys

    S11 = Γ + K·g·S21,        g = e^(−γl),

where Γ is the reflection of the near launch into an endless line, and K that of the far one seen from
the line. Each is a short impedance profile, and the step between the port and Zc(f). A line whose
impedance wanders by z(x) adds (S21/g)·∫z(x)·γ·e^(−2γx)dx.

    unknown       what it is
    level         ln Zc
    contact       the series resistance of every connector
    shape         errors in the course of Zc over frequency that γ leaves open
    definition    those that come with the definition of Zc
    launch        the cells of the profile, for Γ and then for K
    tails         what the loss of the launch adds, which dies away slowly
    far end       the mismatch of port 2, which a one-path calibration leaves in; or for two one-ports,
                  the fringe of the open and the inductance of the short
    spread        each line's departure from the level
    contacts      each board's departure from the contact resistance
    scatter       each board's departure from the launch
    ringing       the skirts of each narrow resonance, on each board
    wander        the modes of each line's profile
"""

import numpy as np

from zc_core.common.arrays import Complex, Flags, Indices, Real
from zc_core.extraction.broadband.level.junction import LOSS_TERMS, junction
from zc_core.extraction.broadband.level.profiles import Cells, resonance_terms, wander_modes
from zc_core.extraction.broadband.level.reflections import Reflections
from zc_core.extraction.broadband.line.fit import SmoothLine
from zc_core.extraction.propagation.gamma import slope_weights
from zc_core.extraction.settings import Band
from zc_core.extraction.smoothing import resampled

# The data can move the shape of Zc along this many of its likeliest errors.
SHAPES = 14
MOST_MODES = 128
# A line that is less than these shares of its board, or of the longest line, cannot be told from the
# launches.
LEAST_LINE, LEAST_OF_LONGEST = 0.25, 0.03
# On a single board, the launches together are taken to be under this share of the delay.
MOST_LAUNCH = 0.6


class ReflectionModel:
    """`at` says where each unknown lies in the vector of coefficients."""

    def __init__(
        self,
        reflections: Reflections,
        line: SmoothLine,
        resonances: tuple[Band, ...],
        far_end: Complex,
        one_way: bool,
        folded: bool,
        small_launches: bool,
    ):
        self.reflections, self.far_end, self.folded = reflections, far_end, folded
        f_hz, lengths_m, self.count = reflections.f_hz, reflections.lengths_m, len(reflections.lengths_m)
        delays_s = lengths_m * reflections.delay_s_per_m
        self.cells = Cells.spanning(delays_s[0] * (1 if self.count > 1 else MOST_LAUNCH), f_hz[-1])
        near, far = reflections.delayed(self.cells.edges_s)
        self.near_cells, self.far_cells = self.cells.reflections(near), self.cells.reflections(far)
        self.resonance_terms = resonance_terms(f_hz, resonances)
        # The mean of both ends shows only the even part of a line's profile.
        step = 1 if one_way and not folded else 2
        self.even_only = not one_way
        self.modes = [
            np.arange(step, min(4 * delay_s * f_hz[-1], MOST_MODES) + 3, step) for delay_s in delays_s
        ]

        self.ln_zc = resampled(line.f_hz, line.ln_zc, f_hz)
        # Of the shape's errors, those that the band sees best are fitted. The rest stay as they are.
        in_band = line.zc_errors[np.minimum(np.searchsorted(line.f_hz, f_hz), len(line.f_hz) - 1)]
        in_band = (in_band - in_band.real.mean(axis=0)) / reflections.deviation[:, None]
        in_band = np.concatenate([in_band.real, in_band.imag])
        shapes = line.zc_errors @ _strongest_first(in_band)
        # A launch of any size hides which definition the files hold, and misfit would then choose one.
        shown = line.definition_errors.shape[1] * small_launches
        self.shapes = np.column_stack([shapes[:, :SHAPES], line.definition_errors[:, :shown]])
        self.other_shapes = np.hstack([shapes[:, SHAPES:], line.definition_errors[:, shown:]])
        self.shape_rows = resampled(line.f_hz, self.shapes.T, f_hz)

        several = self.count if self.count > 1 else 0
        # What each board's contact resistance adds to the apparent R/2 of the line.
        self.slopes = slope_weights(lengths_m, np.ones((several, 1)))[:, 0] if several else 1 / lengths_m
        self.several = several
        cells = 2 * len(self.near_cells)
        sizes = {
            "level": 1,
            "contact": 1,
            "shape": SHAPES,
            "definition": shown,
            "launch": cells,
            "tails": LOSS_TERMS,
            "far end": len(far_end),
            "spread": several,
            "contacts": several,
            "scatter": cells * several,
            "ringing": 2 * len(self.resonance_terms) * self.count,
            "wander": sum(map(len, self.modes)),
        }
        ends = np.cumsum(list(sizes.values()))
        self.at = {name: slice(end - sizes[name], end) for name, end in zip(sizes, ends, strict=True)}
        self.size = int(ends[-1])
        self.mode_lines = np.repeat(np.arange(self.count), list(map(len, self.modes)))

    def of(self, *names: str) -> Flags:
        flags = np.zeros(self.size, bool)
        for name in names:
            flags[self.at[name]] = True
        return flags

    def line_lengths_m(self, plane_s: float) -> Real:
        return np.maximum(self.reflections.lengths_m - plane_s / self.reflections.delay_s_per_m, 0)

    def mostly_line(self, plane_s: float) -> Flags:
        """The boards that hold enough line for it to have an impedance of its own."""
        lengths_m = self.line_lengths_m(plane_s)
        least_m = np.maximum(LEAST_LINE * self.reflections.lengths_m, LEAST_OF_LONGEST * lengths_m[-1])
        return lengths_m >= np.minimum(least_m, lengths_m[-1])

    def departures(self, plane_s: float) -> Real:
        """From `spread` to each line's ratio. Zc is their mean, so they add up to zero by length."""
        counted = self.mostly_line(plane_s)
        weights = counted * self.line_lengths_m(plane_s) + 1e-30
        centred = np.eye(self.count) - weights / weights.sum()
        return (centred * np.outer(counted, counted))[:, : self.several]

    def modes_hz(self, plane_s: float) -> Real:
        """The frequency at which each mode of each line reflects."""
        delays_s = self.line_lengths_m(plane_s) * self.reflections.delay_s_per_m
        return np.concatenate(self.modes) / (4 * delays_s[self.mode_lines] + 1e-18)

    def linearised(
        self, ln_level: float, contact: float, plane_s: float, launch_np: float, used: Flags
    ) -> tuple[list[tuple[Complex, Indices]], Complex, Real]:
        """Each board's derivatives and their `_places`, and what they have to explain.

        The line begins at `plane_s`. A board's own departure from the launch shares the launch's rows.
        """
        reflections, at = self.reflections, self.at
        step = junction(reflections, self.ln_zc + ln_level, contact, plane_s, launch_np)
        departures, boards = self.departures(plane_s), []
        cells = used[at["launch"]] | used[at["scatter"]].reshape(-1, 2 * len(self.near_cells)).any(axis=0)
        near, beyond = cells.reshape(2, -1)
        for i, length_m in enumerate(self.line_lengths_m(plane_s)):
            theta, far, launches = reflections.gamma_per_m * length_m + 1e-9, step.far[i], step.launches[i]
            rows = [  # in the order of `at`
                step.per_level[i],
                # Contacts that grow with length pass for the line's resistance, and so bend the course of Zc.
                step.per_contact[i] + step.per_resistance[i] * self.slopes.sum(),
                self.shape_rows * step.per_ln_z[i],
                self.near_cells[near],
                self.far_cells[i, beyond] * -step.slow,
                step.launch_loss[i],
                launches * (np.exp(-theta) if self.folded else far) * self.far_end,
            ]
            if self.several:
                contacts = self.slopes[:, None] * step.per_resistance[i]
                contacts[i] += step.per_contact[i]
                rows += [departures[i, :, None] * step.per_ln_z[i], contacts]
            modes = self.modes[i][used[at["wander"]][self.mode_lines == i]]
            rows += [
                self.resonance_terms * step.inward,
                self.resonance_terms * far,
                launches * wander_modes(theta, modes),
            ]
            boards.append((np.vstack([*rows, np.zeros_like(far)]), self._places(i, used, cells)))
        predicted = step.s11 + contact * self.slopes.sum() * step.per_resistance
        return boards, reflections.s11 - predicted, step.neglected

    def _places(self, board: int, used: Flags, cells: Flags) -> Indices:
        """The row of each `used` unknown. Those of other boards get the last, which is zero."""
        at, has_row = self.at, used.copy()
        has_row[at["launch"]], has_row[at["scatter"]] = cells, False
        has_row[at["ringing"]] = np.repeat(np.arange(self.count) == board, 2 * len(self.resonance_terms))
        has_row[at["wander"]] &= self.mode_lines == board
        counts = np.cumsum(has_row)
        places = np.where(has_row, counts - 1, counts[-1])
        if self.several:
            places[at["scatter"]].reshape(self.count, -1)[board] = places[at["launch"]]
        return places[used]


def _strongest_first(columns: Real) -> Real:
    """A rotation that gathers most of their size in the first few. Pivoting does as well as eigenvectors."""
    from scipy.linalg.lapack import dgeqp3, dorgqr

    packed, _, scales, _, _ = dgeqp3(columns.T @ columns)
    return dorgqr(packed, scales)[0]
