from dataclasses import replace

import numpy as np
import pytest
import skrf
from scipy.constants import c

from zc_core.common.notices import InputError
from zc_core.exports.material.fit import fit_material
from zc_core.models.lines import Coax, Coplanar, Microstrip, Stripline

pytestmark = pytest.mark.filterwarnings("error")

F = np.linspace(1e8, 10e9, 1000)
ALL = np.ones(len(F), dtype=bool)
FREQUENCY = skrf.Frequency.from_f(F, unit="Hz")
MICROSTRIP = Microstrip(width_m=1.1e-3, height_m=0.5e-3)
COPLANAR = Coplanar(width_m=1e-3, gap_m=0.25e-3, height_m=0.8e-3)
LAMINATE = {"ep_r": 3.6, "tand": 0.012, "t": 35e-6}
GAMMA = skrf.media.MLine(FREQUENCY, w=1.1e-3, h=0.5e-3, rough=0, **LAMINATE).gamma


def codes(fit):
    return {notice.code for notice in fit.notices} - {"material-roughness"}


def cpw(grounded):
    return skrf.media.CPW(
        FREQUENCY, w=1e-3, s=0.25e-3, h=0.8e-3, has_metal_backside=grounded, **LAMINATE
    ).gamma


def tem():
    """γ of any line that is filled with the laminate and has perfect conductors."""
    return 2j * np.pi * F / c * np.sqrt(skrf.media.MLine(FREQUENCY, **LAMINATE).ep_r_f)


def coax():
    substrate = skrf.media.MLine(FREQUENCY, **LAMINATE)
    return skrf.media.Coaxial(
        FREQUENCY, Dint=0.6e-3, Dout=3e-3, epsilon_r=substrate.ep_r_f.real, tan_delta=substrate.tand_f
    ).gamma


def measured_gamma(folder):
    """The eigenvalue of the two boards that lies nearest to the ratio of their S21, over 100 mm."""
    short, long = (skrf.Network(str(path)) for path in sorted(folder.glob("*.s2p")))
    product = long.a @ np.linalg.inv(short.a)
    roots = np.linalg.eigvals(product) / np.sqrt(np.linalg.det(product))[:, None]
    ratio = short.s[:, 1, 0] / long.s[:, 1, 0]
    root = roots[np.arange(len(ratio)), abs(roots - ratio[:, None]).argmin(axis=1)]
    return short.f, (np.log(abs(root)) + 1j * (np.unwrap(np.angle(ratio)) + np.angle(root / ratio))) / 0.1


@pytest.mark.parametrize("start", [{"dk": 1.0, "df": 0.0}, {"dk": 12.0, "df": 0.08}])
def test_measured_fr4_microstrip(shared, start):
    f, gamma = measured_gamma(shared / "data/measured/fr4-microstrip")
    fit = fit_material(
        Microstrip(width_m=3e-3, height_m=1.55e-3, thickness_m=50e-6, **start), f, gamma, f > 0
    )
    assert fit.dk == pytest.approx(4.41, abs=0.05)
    assert fit.df == pytest.approx(0.0165, abs=0.002)
    assert fit.line.calculator_zc_ohm(1e9) == pytest.approx(49.0, abs=0.2)
    assert not codes(fit)
    assert len(fit.f_hz) <= 300


# Df is looser where scikit-rf's copper loss differs from ours, which is checked against a field solution.
@pytest.mark.parametrize(
    ("geometry", "gamma", "df_tolerance"),
    [
        (MICROSTRIP, GAMMA, 0.08),
        (COPLANAR, cpw(True), 0.15),
        (replace(COPLANAR, grounded=False), cpw(False), 0.15),
        (Stripline(width_m=0.2e-3, height_m=0.5e-3, resistivity_ohm_m=0.0), tem(), 1e-6),
        (Coax(inner_diameter_m=0.6e-3, outer_diameter_m=3e-3), coax(), 0.005),
    ],
    ids=["microstrip", "grounded coplanar", "coplanar", "stripline", "coax"],
)
def test_lines_built_by_scikit_rf_return_their_material(geometry, gamma, df_tolerance):
    fit = fit_material(geometry, F, gamma, ALL)
    assert fit.dk == pytest.approx(3.6, rel=0.01)
    assert fit.df == pytest.approx(0.012, rel=df_tolerance)


def test_an_error_in_dispersion_does_not_reach_df():
    tilted = GAMMA.real + 1j * GAMMA.imag * (1 + 0.004 * (F / F.mean() - 1))
    expected = fit_material(MICROSTRIP, F, GAMMA, ALL).df
    assert fit_material(MICROSTRIP, F, tilted, ALL).df == pytest.approx(expected, rel=0.005)


def test_noise_outliers_and_masked_points_do_not_move_the_fit():
    random = np.random.default_rng(0)
    gamma = GAMMA + 0.01 * (random.normal(size=len(F)) + 1j * random.normal(size=len(F)))
    gamma[200:280] += 5 + 5j
    gamma[::97] = np.nan
    gamma[400:] *= 2
    clean, fit = fit_material(MICROSTRIP, F, GAMMA, ALL), fit_material(MICROSTRIP, F, gamma, F[400] > F)
    assert fit.dk == pytest.approx(clean.dk, rel=0.003)
    assert fit.df == pytest.approx(clean.df, rel=0.05)
    assert "material-poor-fit" in codes(fit)


def test_result_is_stated_at_the_frequency_asked_for():
    eps = skrf.media.MLine(FREQUENCY, **LAMINATE).ep_r_f[-1]
    line = Stripline(width_m=0.2e-3, height_m=0.5e-3, resistivity_ohm_m=0.0)
    fit = fit_material(line, F, tem(), ALL, at_hz=10e9, band_hz=(0, 5e9))
    assert (fit.dk, fit.df) == pytest.approx((eps.real, -eps.imag / eps.real), rel=1e-5)
    assert codes(fit) == {"material-extrapolated"}


def test_roughness_trades_against_df():
    smooth = Coax(inner_diameter_m=0.6e-3, outer_diameter_m=3e-3)
    copper = skrf.media.Coaxial(FREQUENCY, Dint=0.6e-3, Dout=3e-3, epsilon_r=3.6).gamma.real
    depth_m = skrf.tlineFunctions.skin_depth(F, 1 / 58e6, 1)
    rough = coax() + copper * 2 / np.pi * np.arctan(1.4 * (1e-6 / depth_m) ** 2)
    told = fit_material(replace(smooth, roughness_m=1e-6), F, rough, ALL)
    untold = fit_material(smooth, F, rough, ALL)
    assert told.df == pytest.approx(0.012, rel=0.01)
    assert untold.df > 1.05 * told.df
    assert f"would be {told.df:.4f}" in untold.notices[-1].message


def test_default_band_ends_where_the_line_is_a_tenth_of_a_wavelength_wide():
    line = Stripline(width_m=2e-3, height_m=4e-3, resistivity_ohm_m=0.0)
    assert fit_material(line, F, tem(), ALL).band_hz[1] == pytest.approx(c / np.sqrt(3.6) / 0.04, rel=0.02)
    assert "material-band" in codes(fit_material(line, F, tem(), F > 6e9))


@pytest.mark.parametrize(
    ("gamma", "code"),
    [
        (1j * GAMMA.imag, "df-at-bound"),
        (GAMMA + 20 * GAMMA.real, "df-at-bound"),
        (GAMMA / 3, "dk-at-bound"),
        (GAMMA * (1 + F / 1e11), "material-poor-fit"),
        (skrf.media.MLine(FREQUENCY, w=1.1e-3, h=0.5e-3, t=35e-6, tand=5e-4).gamma, "copper-dominates"),
    ],
)
def test_doubtful_fits_warn(gamma, code):
    notices = fit_material(MICROSTRIP, F, gamma, ALL).notices
    assert code in {notice.code for notice in notices if notice.level == "warning"}


def test_too_little_data_is_refused():
    with pytest.raises(InputError, match="No frequency"):
        fit_material(MICROSTRIP, F, GAMMA, ~ALL)
    with pytest.raises(InputError, match="Widen the band"):
        fit_material(MICROSTRIP, F, GAMMA, ALL, band_hz=(20e9, 30e9))
