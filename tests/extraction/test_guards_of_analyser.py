"""Rare measurements. Each test fails without the one guard in `analyser` or `launch` that it names."""

from dataclasses import replace

import numpy as np
import pytest

from tests.boards import build, codes, line
from tests.faults import faulty_boards, gated, one_path, one_path_cables, share_wrong, smoothed

F = np.linspace(20e6, 10e9, 400)


def cables(f_hz, lengths_m, tangent, skin_ohm):
    return build(f_hz, lengths_m, line(f_hz, 75, 2.2, tangent, skin_ohm)).noisy(2e-4)


def echo(f_hz, size, delay_s=5e-9):
    return size * np.exp(-2j * np.pi * f_hz * delay_s)


def test_a_late_echo_is_a_second_port_even_where_loss_hides_its_gain():
    """`LEAST_CABLE_S`."""
    f_hz = np.linspace(50e6, 900e6, 201)
    boards = one_path(cables(f_hz, (1, 2), 0.01, 20), echo(f_hz, 0.03))
    result = boards.extract()
    assert "load-match" in codes(result) and boards.covered(result.chosen).all()


def test_a_second_port_of_40_db_is_removed_from_a_merged_file():
    """`LEAST_MERGED`, which is low enough for that."""
    f_hz = np.linspace(5e6, 900e6, 201)
    boards = one_path(cables(f_hz, (0.3, 0.7), 3e-4, 2), echo(f_hz, 0.012), merged=True)
    result = boards.extract()
    assert "load-match" in codes(result) and boards.covered(result.chosen).all()


@pytest.mark.parametrize("size", [0, 0.05])
def test_a_dozen_points_show_whether_there_is_a_second_port(size):
    """`MOST_LEFT`, which needs no least number of points."""
    f_hz = np.linspace(5e6, 300e6, 12)
    boards = one_path(cables(f_hz, (0.2, 0.4), 3e-4, 2), size)
    result = boards.extract()
    assert ("load-match" in codes(result)) == bool(size) and boards.covered(result.chosen).all()


def test_two_late_echoes_are_both_removed():
    """`MOST_ECHOES`."""
    found = one_path_cables(17).extract().chosen
    assert np.median(found.loss_u95_db_per_m / found.loss_db_per_m) < 0.25


@pytest.mark.parametrize(("points", "at"), [(5, 100), (7, 200), (9, 150), (11, 250)])
def test_a_flat_spur_is_neither_smoothing_nor_a_second_port(points, at):
    """`MOST_CREST`, and `MOST_LEFT` for the first echo."""

    def spur(_, s):
        s[at : at + points, :, 0] += 0.05

    boards = one_path(build(F, (0.05, 0.1)).noisy(3e-5), 0).changed(spur)
    assert not {"smoothed", "load-match"} & set(codes(boards.extract()))


def test_smoothing_of_the_magnitudes_alone_is_found():
    """The last `_aperture` in `find_time_window`."""
    boards = build(F, (0.05, 0.1)).noisy(3e-4)
    sizes = smoothed(boards, 7, polar=True).networks

    def change(index, s):
        s *= np.abs(sizes[index].s / s)

    assert "smoothed" in codes(boards.changed(change).extract())


def test_smoothing_of_magnitudes_and_phases_is_found_on_one_board():
    """The `polar` traces in `find_time_window`."""
    boards = faulty_boards("polar smoothing", 302)
    result = replace(boards, networks=boards.networks[-1:], lengths_m=boards.lengths_m[-1:]).extract()
    assert "smoothed" in codes(result)


def test_a_smooth_difference_between_the_directions_is_no_gate():
    """`LEAST_GATE_CELLS`."""

    def drift(_, s):
        s[:, 0, 1] *= 1 + 0.002 * F / F[-1]

    assert codes(build(F, (0.05, 0.1)).changed(drift).extract()) == []


def test_a_gate_that_shuts_before_the_far_echo_gives_no_wrong_zc():
    """`TimeWindow.gate_end`. The longer board's echo returns after 2.6 ns."""
    f_hz = np.linspace(20e6, 20e9, 1000)
    boards = gated(build(f_hz, (0.08, 0.2), line(f_hz, 65)).noisy(3e-4), 3.6e-9, ("tukey", 0.2))
    found = boards.extract().chosen
    assert np.mean(found.trusted & ~boards.covered(found)) < 0.01


def test_a_tight_gate_must_have_a_flat_top():
    """`MOST_TAPER_NP`."""
    f_hz = np.linspace(20e6, 20e9, 1000)
    boards = gated(build(f_hz, (0.05, 0.15), line(f_hz, 60)).noisy(3e-4), 5e-9, ("tukey", 0.1))
    found = boards.extract().chosen
    assert found.trusted.mean() > 0.8 and share_wrong(boards, found) == 0


def test_a_lossless_line_that_reflects_nothing_has_no_wave_ports():
    """`lossy` in `ports_are_matched`."""
    boards = build(F, (0.05, 0.1), (2j * np.pi * F * 6e-9 + 1e-7, np.full(len(F), 50 + 0j)), None)
    assert codes(boards.extract()) == []


def test_one_huge_reading_does_not_make_the_ports_seem_matched():
    """`MOST_MATCHED`."""

    def spur(index, s):
        s[0, [0, 1], [1, 0]] *= (3 * np.exp(1.9j)) ** index

    assert "matched-ports" not in codes(build(F, (0.05, 0.15)).changed(spur).extract())


def test_a_broad_peak_of_the_dielectric_is_no_resonance_of_the_launch():
    """`narrow` in `_peaks`."""
    jw = 2j * np.pi * F
    gamma, zc = line(F, tangent=0.002)
    ratio = np.sqrt(1 + 0.1 / (1 + jw / (2 * np.pi * 5e8)))
    result = build(F, (0.05, 0.12), (gamma * ratio, zc / ratio)).noisy(2e-4).extract()
    assert result.direct.gamma_trusted.all()
