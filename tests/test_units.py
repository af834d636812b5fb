import pytest

from zc_core.common.notices import InputError
from zc_core.common.units import format_frequency, format_length, parse_frequency, parse_length


@pytest.mark.parametrize(
    ("text", "metres"),
    [("25mm", 0.025), ("450 um", 450e-6), ("450µm", 450e-6), ("4in", 0.1016), ("1000mil", 0.0254), ("0", 0)],
)
def test_lengths_are_read_in_any_unit(text, metres):
    assert parse_length(text) == pytest.approx(metres)


@pytest.mark.parametrize("text", ["25", "mm", "25 furlong", "1e999m", "nan mm", "2GHz"])
def test_a_length_needs_a_number_and_its_unit(text):
    with pytest.raises(InputError, match="not a length"):
        parse_length(text)


def test_frequencies_and_lengths_are_written_in_engineering_units():
    assert parse_frequency("1.8ghz") == 1.8e9
    assert [format_frequency(f) for f in (45e6, 1.5e9, 1.1e12)] == ["45 MHz", "1.5 GHz", "1100 GHz"]
    assert [format_length(x) for x in (450e-6, 0.025, 10, 0)] == ["450 µm", "25 mm", "10 m", "0 mm"]
