import pytest

from zc_core.reading import guess_lengths_m


@pytest.mark.parametrize(
    ("names", "lengths_mm"),
    [
        ("line_0_0mm line_2_5mm line_50_0mm", [0, 2.5, 50]),
        ("Cascade_line_0450u Cascade_line_5250u", [0.45, 5.25]),
        ("PCIE_S_para_10inch_S PCIE_S_para_20inch_S", [254, 508]),
        ("25mm 1.5in 500mil 2p5cm 1,5MM 200µm", [25, 38.1, 12.7, 25, 1.5, 0.2]),
        ("line1_25mm line2_5mm", [25, 5]),
        ("w0.3mm_l25mm w0.3mm_l40mm", [25, 40]),
        ("2024-03-01_25mm 2024-03-02_40mm", [25, 40]),
        ("20240301_5mm 20240301_8mm", [5, 8]),
        ("2024-03-01_5mm 2024-03-01_8mm", [5, 8]),
        ("5mm/thru 5mm/line_40mm", [None, 40]),
        ("MSL100 MSL200", [100, 200]),
        ("FR4_MSL100 FR4_MSL200", [100, 200]),
        ("FR4_100 FR4_200", [100, 200]),
        ("sma_3.5mm_line_100 sma_3.5mm_line_200", [100, 200]),
    ],
)
def test_lengths_in_names(names, lengths_mm):
    expected = [None if mm is None else pytest.approx(mm / 1000) for mm in lengths_mm]
    assert list(guess_lengths_m([f"{name}.s2p" for name in names.split()])) == expected


@pytest.mark.parametrize(
    "names",
    [
        "line1 line2",
        "line11 line12",
        "short long",
        "MSL100",
        "m_20240301 m_20240415",
        "2024-03-10 2024-03-25",
        "10-03-2024 25-03-2024",
        "SN100 SN200",
        "board_10 board_20",
        "data_007 data_031",
        "line_50ohm line_75ohm",
        "line_10GHz line_20GHz",
        "sweep_100M sweep_500M",
        "1_25mm 2_40mm",
        "1_input 2_input",
        "a_3.5mm b_3.5mm",
    ],
)
def test_numbers_that_are_not_lengths(names):
    assert set(guess_lengths_m([f"{name}.s2p" for name in names.split()])) == {None}


def test_no_names():
    assert guess_lengths_m([]) == ()
