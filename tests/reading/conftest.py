import numpy as np
import pytest
import skrf


@pytest.fixture(scope="session")
def line():
    """A uniform line from its closed form, in any real reference."""

    def build(f_hz, delay_s=2e-10, zc_ohm=55.0, reference_ohm=50.0, name="line"):
        f_hz = np.asarray(f_hz, float)
        passage = np.exp(-2j * np.pi * f_hz * delay_s * (1 - 0.004j))
        step = (zc_ohm - reference_ohm) / (zc_ohm + reference_ohm)
        s11, s21 = np.array([step * (1 - passage**2), passage * (1 - step**2)]) / (1 - (step * passage) ** 2)
        s = np.moveaxis(np.array([[s11, s21], [s21, s11]]), 2, 0)
        return skrf.Network(f=f_hz, s=s, z0=reference_ohm, name=name)

    return build
