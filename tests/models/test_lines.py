from dataclasses import replace

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.constants import c, mu_0
from scipy.special import ellipk

from zc_core.common.notices import InputError
from zc_core.models.lines import Coax, Coplanar, Microstrip, PlainLine, Stripline

pytestmark = pytest.mark.filterwarnings("error")

F = np.linspace(0.5e9, 10e9, 20)
FREQUENCY = skrf.Frequency.from_f(F, unit="Hz")
WIDE = np.geomspace(1, 200e9, 60)
MICROSTRIP = Microstrip(width_m=3e-3, height_m=1.55e-3)
COPLANAR = Coplanar(width_m=1.7e-3, gap_m=0.5e-3, height_m=1.55e-3)
STRIPLINE = Stripline(width_m=0.15e-3, height_m=0.4e-3, thickness_m=18e-6)
COAX = Coax(inner_diameter_m=0.9e-3, outer_diameter_m=2.95e-3, dk=2.1, df=3e-4)
GEOMETRIES = [MICROSTRIP, COPLANAR, replace(COPLANAR, grounded=False), STRIPLINE, COAX]


def resistance(line, f_hz):
    gamma, zc = replace(line, df=0.0).constants(f_hz)
    return (gamma * zc).real


def assert_passive(line):
    gamma, zc = line.constants(WIDE)
    for per_metre in (gamma * zc, gamma / zc):
        assert np.all(per_metre.real >= -1e-12 * abs(per_metre))
        assert np.all(per_metre.imag > 0)
    assert np.all(gamma.imag > 0) and np.all(zc.real > 0)


@given(st.floats(10, 200), st.floats(1, 12), st.floats(0, 7), st.floats(0, 1))
def test_plain_line_has_its_three_figures_and_is_passive(zc_ohm, eps_eff, loss, share):
    line = PlainLine(zc_ohm, eps_eff, loss, conductor_share=share)
    gamma, zc = line.constants(1e9)
    assert_allclose(zc.real, zc_ohm)
    assert_allclose((gamma.imag * c / (2e9 * np.pi)) ** 2, eps_eff)
    assert_allclose(-20 * np.log10(abs(np.exp(-gamma))), loss, atol=1e-9)
    assert_passive(line)


@pytest.mark.parametrize("line", GEOMETRIES)
@given(dk=st.floats(1.5, 13), df=st.floats(0, 0.05), roughness_m=st.floats(0, 3e-6))
def test_rlgc_are_never_negative(line, dk, df, roughness_m):
    assert_passive(replace(line, dk=dk, df=df, roughness_m=roughness_m))


@pytest.mark.parametrize("line", GEOMETRIES)
def test_perfect_line_in_air_carries_light(line):
    gamma, _ = replace(line, dk=1.0, df=0.0, resistivity_ohm_m=0.0).constants(F)
    assert_allclose(gamma, 2j * np.pi * F / c, rtol=1e-9)


@pytest.mark.parametrize(
    "line", [PlainLine(eps_eff=4.4, loss_db_per_m=6), replace(STRIPLINE, roughness_m=2e-6)]
)
def test_nothing_arrives_before_the_wavefront(line):
    f = np.arange(1, 2**15) * 10e6
    response = np.fft.irfft(np.append(1, np.exp(-line.constants(f)[0] * 0.5)))
    t = np.arange(len(response)) / (len(response) * 10e6)
    front_s = 0.5 * line.constants(1e13)[0].imag[0] / (2e13 * np.pi)
    # The late tail wraps round as an offset. Loss without its dispersion would give 1e-2 here.
    assert np.ptp(response[t < front_s]) < 1e-5 * response.max()


def test_microstrip_agrees_with_scikit_rf_without_copper_loss():
    medium = skrf.media.MLine(FREQUENCY, w=3e-3, h=1.55e-3, t=35e-6, ep_r=4.4, tand=0.02)
    gamma, zc = replace(MICROSTRIP, resistivity_ohm_m=0.0).constants(F)
    assert_allclose(gamma.real[F <= 2e9], medium.alpha_dielectric[F <= 2e9], rtol=0.01)
    assert_allclose(gamma.imag, medium.gamma.imag, rtol=2e-4)
    assert_allclose(MICROSTRIP.calculator_zc_ohm(F), medium.z0.real)
    static_c = (np.sqrt(medium.ep_reff) / medium.zl_eff).real / c
    assert_allclose((gamma / zc).imag / (2 * np.pi * F), static_c, rtol=1e-4)


@pytest.mark.parametrize("grounded", [True, False])
def test_coplanar_agrees_with_scikit_rf_without_copper_loss(grounded):
    medium = skrf.media.CPW(
        FREQUENCY, w=1.7e-3, s=0.5e-3, h=1.55e-3, t=35e-6, ep_r=4.4, tand=0.02, has_metal_backside=grounded
    )
    line = replace(COPLANAR, grounded=grounded, resistivity_ohm_m=0.0)
    gamma, _ = line.constants(F)
    assert_allclose(gamma.imag, medium.gamma.imag, rtol=2e-4)
    assert_allclose(gamma.real[F <= 2e9], medium.alpha_dielectric[F <= 2e9], rtol=0.01)
    assert_allclose(line.calculator_zc_ohm(F), medium.z0.real)


def test_dielectric_loss_is_the_perturbation_of_scikit_rfs_lossless_phase():
    """α = ε″·∂β/∂ε′ holds on a dispersive line too, where scikit-rf's filling factor falls short of it."""
    eps = skrf.media.MLine(FREQUENCY, ep_r=4.4, tand=0.02).ep_r_f
    low, high = (
        skrf.media.MLine(
            FREQUENCY, w=3e-3, h=1.55e-3, t=35e-6, ep_r=eps.real + step, diel="frequencyinvariant"
        ).gamma.imag
        for step in (-1e-4, 1e-4)
    )
    gamma, _ = replace(MICROSTRIP, resistivity_ohm_m=0.0).constants(F)
    assert_allclose(gamma.real, -eps.imag * (high - low) / 2e-4, rtol=1e-3)


def solved_in_air(rectangles, panels=60):
    """Impedance and R/Rs of the first rectangle (x0, x1, y0, y1) against the rest, by boundary elements."""
    grading = (1 - np.cos(np.pi * (1 - np.cos(np.linspace(0, np.pi, panels + 1))) / 2)) / 2
    starts, ends = [], []
    for x0, x1, y0, y1 in rectangles:
        corners = np.array([x0 + 1j * y0, x1 + 1j * y0, x1 + 1j * y1, x0 + 1j * y1])
        nodes = corners[:, None] + (np.roll(corners, -1) - corners)[:, None] * grading
        starts, ends = np.append(starts, nodes[:, :-1]), np.append(ends, nodes[:, 1:])
    width = abs(ends - starts)
    z = ((starts + ends)[:, None] / 2 - starts) / (ends - starts)
    potential = -((z * np.log(z) - (z - 1) * np.log(z - 1)).real - 1 + np.log(width)) / (2 * np.pi)
    ones, signal = np.ones((len(width), 1)), np.arange(len(width)) < 4 * panels
    charge = np.linalg.solve(np.block([[potential, ones], [ones.T, 0]]), np.append(signal, 0))[:-1]
    total = charge[signal].sum()
    return mu_0 * c / total, np.sum(charge**2 / width) / total**2


T = 35e-6
SIDE_GROUNDS = [(-0.85e-3, 0.85e-3, 0, T), (1.35e-3, 0.03, 0, T), (-0.03, -1.35e-3, 0, T)]
BACK_PLANE = (-0.015, 0.015, -1.55e-3 - T, -1.55e-3)


@pytest.mark.parametrize(
    ("line", "rectangles", "zc_tolerance", "loss_tolerance"),
    [
        (MICROSTRIP, [(-1.5e-3, 1.5e-3, 0, T), BACK_PLANE], 0.01, 0.02),
        (
            Microstrip(width_m=0.2e-3, height_m=0.1e-3),
            [(-1e-4, 1e-4, 0, T), (-1e-3, 1e-3, -1e-4 - T, -1e-4)],
            0.01,
            0.02,
        ),
        (COPLANAR, [*SIDE_GROUNDS, BACK_PLANE], 0.03, 0.15),
        (replace(COPLANAR, grounded=False), SIDE_GROUNDS, 0.03, 0.05),
        (
            STRIPLINE,
            [(-75e-6, 75e-6, -9e-6, 9e-6), (-2e-3, 2e-3, 2e-4, 3e-4), (-2e-3, 2e-3, -3e-4, -2e-4)],
            0.01,
            0.02,
        ),
    ],
    ids=["microstrip", "thick microstrip", "grounded coplanar", "coplanar", "stripline"],
)
def test_closed_forms_are_near_a_field_solution(line, rectangles, zc_tolerance, loss_tolerance):
    air_ohm, squares_per_m = solved_in_air(rectangles)
    surface_ohm = np.sqrt(np.pi * 1e9 * mu_0 * 1.68e-8)
    assert_allclose(replace(line, dk=1.0, df=0.0).calculator_zc_ohm(1e9), air_ohm, rtol=zc_tolerance)
    assert_allclose(resistance(line, 1e9), surface_ohm * squares_per_m, rtol=loss_tolerance)


@pytest.mark.parametrize("ratio", [0.1, 0.5, 1, 3])
def test_thin_stripline_has_cohns_exact_impedance(ratio):
    m = 1 / np.cosh(np.pi * ratio / 2) ** 2
    line = Stripline(width_m=ratio * 1e-3, height_m=1e-3, thickness_m=1e-9, dk=4.0, df=0.0)
    assert_allclose(line.calculator_zc_ohm(1e9), mu_0 * c / 8 * ellipk(m) / ellipk(1 - m), rtol=0.006)


def test_thick_stripline_has_cohns_wide_strip_impedance_and_loss():
    w, b, t = 1e-3, 1e-3, 0.1e-3
    y = 1 / (1 - t / b)
    fringe = (2 * y * np.log(y + 1) - (y - 1) * np.log(y**2 - 1)) / np.pi
    air_ohm = mu_0 * c / 4 / (w / b * y + fringe)
    shape = 1 + 2 * w / (b - t) + (b + t) / (b - t) / np.pi * np.log((2 * b - t) / t)
    alpha = np.sqrt(np.pi * 1e10 * mu_0 * 1.68e-8) * 4 * air_ohm * shape / ((mu_0 * c) ** 2 * (b - t))
    line = Stripline(width_m=w, height_m=b, thickness_m=t, dk=1.0, df=0.0)
    assert_allclose(line.calculator_zc_ohm(1e9), air_ohm, rtol=0.006)
    assert_allclose(line.constants(1e10)[0].real, alpha, rtol=0.03)


def test_coax_agrees_with_scikit_rf_and_has_its_dc_resistance():
    medium = skrf.media.Coaxial(FREQUENCY, Dint=0.9e-3, Dout=2.95e-3, epsilon_r=2.1, sigma=1 / 1.68e-8)
    gamma, zc = replace(COAX, df=0.0).constants(F)
    assert_allclose(gamma.real, medium.gamma.real, rtol=0.005)
    assert_allclose(gamma.imag, medium.gamma.imag, rtol=1e-5)
    assert_allclose(zc, medium.z0, rtol=1e-5)
    assert_allclose(resistance(COAX, 1.0), 1.68e-8 / (np.pi * 0.45e-3**2), rtol=1e-6)


def test_roughness_raises_the_resistance_by_hammerstads_factor():
    depth_m = np.sqrt(1.68e-8 / (np.pi * F * mu_0))
    ratio = resistance(replace(COAX, roughness_m=1e-6), F) / resistance(COAX, F)
    assert_allclose(ratio, 1 + 2 / np.pi * np.arctan(1.4 * (1e-6 / depth_m) ** 2), rtol=1e-4)


def test_frequencies_may_come_in_any_order():
    order = [5, 0, 0, 19, 1]
    assert_allclose(MICROSTRIP.constants(F[order])[0], MICROSTRIP.constants(F)[0][order])
    with pytest.raises(InputError, match="above zero"):
        MICROSTRIP.constants([0, 1e9])


@pytest.mark.parametrize(
    ("line", "change", "cause"),
    [
        (MICROSTRIP, {"width_m": 0}, "width"),
        (MICROSTRIP, {"height_m": float("nan")}, "height"),
        (MICROSTRIP, {"width_m": 3.0}, "ratio of width to height"),
        (MICROSTRIP, {"thickness_m": 35e-3}, "thick"),
        (MICROSTRIP, {"dk": 0.5}, "Dk"),
        (MICROSTRIP, {"df": 2}, "Df"),
        (COPLANAR, {"gap_m": 20e-6}, "gap is too narrow"),
        (COPLANAR, {"gap_m": 0.05, "grounded": False}, "ratio of gap"),
        (STRIPLINE, {"roughness_m": -1e-6}, "roughness"),
        (COAX, {"outer_diameter_m": 0.5e-3}, "outer diameter"),
        (PlainLine(), {"loss_db_per_m": 500}, "more than a line"),
    ],
)
def test_bad_settings_are_refused(line, change, cause):
    with pytest.raises(InputError, match=cause):
        replace(line, **change)
