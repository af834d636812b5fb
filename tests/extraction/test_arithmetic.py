"""The quick forms beside NumPy's and SciPy's own."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage

from zc_core.extraction.arithmetic import along, log_steps, median, phasor, straight_line
from zc_core.extraction.smoothing import block_median, closed, expanded, running_mean, sample

SIZES = st.integers(1, 40)
WIDTHS = st.integers(0, 30).map(lambda half: 2 * half + 1)


@given(arrays(float, SIZES, elements=st.floats(-1e5, 1e5)))
def test_a_phasor_is_the_exponential(angle_rad):
    angle_rad = np.append(angle_rad, np.pi * np.arange(-4, 5) / 2)
    np.testing.assert_allclose(phasor(angle_rad), np.exp(1j * angle_rad), rtol=1e-14)


@given(st.floats(-200, 200), st.floats(0, 1e4))
def test_along_a_line_of_any_loss(alpha, beta):
    gamma, lengths_m = np.array([complex(alpha, beta)]), np.array([-1.0, 0.0, 0.025, 1.0])
    np.testing.assert_allclose(along(gamma, lengths_m), np.exp(np.outer(lengths_m, gamma)), rtol=1e-14)


@given(arrays(float, st.tuples(st.just(3), SIZES), elements=st.floats(-9, 9) | st.just(np.nan)))
def test_the_median_is_numpys(values):
    np.testing.assert_array_equal(median(values), np.median(values, axis=1))
    np.testing.assert_array_equal(median(values[0]), np.median(values[0]))


@given(arrays(float, SIZES, elements=st.floats(-9, 9)), WIDTHS)
def test_a_running_mean_takes_the_points_that_there_are(values, width):
    expected = [values[max(i - width // 2, 0) : i + width // 2 + 1].mean() for i in range(len(values))]
    np.testing.assert_allclose(running_mean(values, width), expected, atol=1e-12)


@given(arrays(bool, SIZES), WIDTHS)
def test_gaps_close_as_by_a_dilation_and_an_erosion(flags, width):
    window = np.ones(width, bool)
    expected = ndimage.binary_erosion(ndimage.binary_dilation(flags, window), window, border_value=1)
    assert np.array_equal(closed(flags, width), expected)


@given(arrays(float, (9, 2), elements=st.floats(-9, 9)), st.floats(1e-3, 1e3))
def test_a_straight_line_is_numpys(values, start):
    x = log_steps(start, 7 * start, 9)
    np.testing.assert_allclose(x, np.geomspace(start, 7 * start, 9), rtol=1e-14)
    np.testing.assert_allclose(straight_line(x, values), np.polyfit(x, values, 1), rtol=1e-9, atol=1e-9)


@given(st.integers(500, 50_000))
def test_summaries_of_a_ramp_stay_on_it(count):
    ramp = np.arange(count) / count
    inner = (ramp > 0.05) & (ramp < 0.95)
    np.testing.assert_allclose(block_median(ramp)[inner], ramp[inner], atol=2.5e-3)
    np.testing.assert_allclose(expanded(ramp[sample(count)], count), ramp, atol=1e-3)
