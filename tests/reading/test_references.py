"""What the data refer to: declared by a file, left open by it, or stated by the user."""

import numpy as np
import pytest
import skrf
from numpy.testing import assert_allclose

from tests import boards
from tests.reading import writers
from tests.reading.test_meanings import F_HZ, codes, measure
from zc_core import extract


def mislabelled(network, ohm=50):
    return skrf.Network(f=network.f, s=network.s, z0=ohm, name=network.name)


def test_a_stated_reference_overrules_every_file(line):
    true = [line(F_HZ, delay_s, 75.3, 75) for delay_s in (1e-10, 2e-10)]
    found = measure(mislabelled(true[0]), writers.table(true[1]), reference_ohm=75, port_impedance_ohm=60)
    assert (found.reference_ohm, found.reference_stated) == (75, True)
    assert found.reference_source == "as you stated"
    assert codes(found) == ["reference-stated"] * 2
    assert_allclose(found.s, [network.s for network in true], atol=1e-9)


@pytest.mark.parametrize(("mode", "ohm", "share"), [("differential", 150, "twice"), ("common", 37.5, "half")])
def test_the_stated_reference_of_a_pair_is_that_of_each_port(line, mode, ohm, share):
    trace = line(F_HZ, zc_ohm=80, reference_ohm=75)
    found = measure(writers.side_by_side(trace, trace), mode=mode, reference_ohm=75)
    assert (found.reference_ohm, found.reference_source) == (ohm, f"{share} each port's 75 Ω, as you stated")
    assert_allclose(found.s[0], trace.s, atol=1e-9)


def test_a_device_takes_the_reference_that_was_stated_for_the_lines():
    made = boards.build(F_HZ, (0.025, 0.06, 0.04), boards.line(F_HZ, 62), None)
    *lines, device = (mislabelled(network, 75) for network in made.networks)
    found = extract(lines, made.lengths_m[:2], reference_ohm=50).deembed(device)
    assert np.all(found.z0 == 50)
    assert_allclose(found.s, made.networks[2].s, atol=2e-3)
