"""What is mended is reported, and what cannot be mended is refused with its cause."""

import contextlib

import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st

from zc_core.common.notices import InputError
from zc_core.reading import align, load_bytes, read_bytes, read_source

HEAD = "# GHz S RI R 50\n"


def rows(*frequencies):
    return "".join(f"{f} 0.1 0.2 {f / 100:.6f} 0.4 0.5 0.6 0.7 0.812345\n" for f in frequencies)


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (HEAD + rows(1, 2, 3) + "1 0.5 0.1 30 0.2\n2 0.6 0.1 40 0.2\n", []),
        (HEAD + rows(1, 2) + HEAD + rows(3), []),
        (HEAD + rows(3, 2, 1), ["sweep-descending"]),
        (HEAD + rows(2, 3, 1), ["rows-sorted"]),
        (HEAD + rows(1, 2, 2, 3), ["rows-repeated"]),
        (HEAD + rows(1, 2, 3, 1, 2, 3), ["rows-sorted", "rows-repeated"]),
        (HEAD + rows(1, 2, 3) + "4" + " -1.#IND" * 8, ["rows-dropped"]),
        (HEAD + rows(1, 2, 3) + "4" + " 9.9e37" * 8, ["rows-dropped"]),
        (HEAD + rows(1, 2) + "2.5;0;#DIV/0!;0;0;0;#N/A;0;0\n" + rows(3), ["rows-dropped"]),
        ("Board 2\n" + HEAD + "Freq S11 S21\n" + rows(1, 2, 3) + "END\n", ["text-skipped"]),
        ("# made by a script\n[Board B]\n" + HEAD + rows(1, 2, 3), ["text-skipped"]),
        (HEAD + "# Hz\n" + rows(1, 2, 3), ["option-line-repeated"]),
        ("[Version] 2.0\n" + HEAD + rows(1, 2, 3), ["data-order-missing"]),
    ],
)
def test_repairs(text, codes):
    reading = read_bytes("a.s2p", text.encode())
    assert reading.network.f.tolist() == [1e9, 2e9, 3e9]
    assert reading.network.s[:, 1, 0].real.tolist() == [0.01, 0.02, 0.03]
    assert [notice.code for notice in reading.notices] == codes
    assert all("a.s2p" in notice.message for notice in reading.notices)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no data"),
        (HEAD, "no data"),
        ("<html>Not found</html>", "not a Touchstone file"),
        ("Freq(Hz),S11(dB)\n" + rows(1, 2), "9 cells under 2 heads"),
        (rows(1e9, 2e9), "unit in the option line"),
        (rows(1, 2).replace("0.1", "-0.1"), "negative magnitudes"),
        ("# GHz S XY R 50\n" + rows(1), "'xy' does not belong"),
        ("# GHz MHz\n" + rows(1), "'mhz' does not belong"),
        ("# RI R 0\n" + rows(1), "reference impedance"),
        ("# RI R 50 50 50\n" + rows(1), "3 reference impedances"),
        (rows(1) + HEAD + rows(2), "line 1: there are numbers before"),
        (HEAD + rows(1) + "# MHz\n" + rows(2), "line 3: a second data set"),
        (HEAD + rows(1, 2, 3) + "4 0.1 0.2 0.3 0.4", "line 5: the file is cut off"),
        (HEAD + rows(4, 3, 2) + "1 0.1 0.2 0.3 0.4", "line 5: the file is cut off"),
        (HEAD + rows(1) + rows(2).replace(" 0.4", "") + rows(3), "line 3: this point has 8 numbers"),
        (HEAD + rows(1, 2).replace(" 0.4", ""), "line 2: this point has 8 numbers"),
        (HEAD + rows(1e-300, 2), "cannot be right"),
        (HEAD + rows(1).replace("0.4", "0.4x") + rows(2), "line 2: '0.4x'"),
        (HEAD + rows(1) + rows(2).replace("0.4", "0_4"), "line 3: '0_4'"),
        (HEAD + "1.234;0,1;0,2;0,3;0,4;0,5;0,6;0,7;0,8\n", "one kind of decimal mark"),
        (HEAD + rows(1) + "second sweep\n" + rows(2), "line 3: there is text among"),
        (HEAD + rows(1) + rows(1).replace("0.4", "0.9"), "different values for the same frequency"),
        (HEAD + "1 0.1 0.2\n2 0.1 0.2\n3 0.1 0.2\n", "one-port"),
        (HEAD + "1" + " nan" * 8, "no point"),
        (HEAD + rows(1, 2, 3) + "! Port Impedance 50 0 50 0\n" * 2, "Port Impedance"),
        ("[Version] 2.0\n[Mixed-Mode Order] D1,2 C1,3\n" + rows(1), r"\[Mixed-Mode Order\]"),
        ("[Version] 3.0\n", "3.0"),
        ("[Version] 2.0\n[Number of Ports] 33\n", "33 ports"),
        ("[Version] 2.0\n[Number of Frequencies] 3\n" + rows(1, 2), "announces 3"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=rf"a\.s2p.*{cause}"):
        read_bytes("a.s2p", text.encode())


def test_the_content_outranks_the_extension():
    reading = read_bytes("a.s4p", (HEAD + rows(*range(1, 12))).encode())  # also three four-port points
    assert (reading.network.s.shape, reading.notices[0].code) == ((11, 2, 2), "extension-mismatch")


@pytest.mark.parametrize("last", ["0.812345", "8.12345e-01"])
def test_a_file_cut_anywhere_in_its_last_row_never_gives_a_wrong_value(last):
    text = (HEAD + rows(*range(1, 13))).replace("0.812345", last)
    for end in range(text.rindex("\n12 "), len(text)):
        with contextlib.suppress(InputError):
            assert np.allclose(
                read_bytes("a.s2p", text[:end].encode()).network.s[:, 1, 1].imag, 0.812345, 1e-4
            )
    assert len(read_bytes("a.s2p", text.rstrip().encode()).network.f) == 12


PIECES = [b"\n", b"!", b"#", b"[", b"]", b",", b";", b'"', b"-", b" ", b"e999", b"e-320", b"nan", b"\0", b"0"]
SAMPLES = [
    HEAD + rows(0, 1, 2, 3),
    "# Z MA R 50\n" + rows(1, 2, 3),
    "# H DB\n" + rows(1, 2, 3),
    "# MA\n" + "".join(rows(f) + "! Port Impedance 50 1 40 2\n" for f in (1, 2, 4)),
    "[Version] 2.0\n# Y RI\n[Number of Ports] 2\n[Reference] 50 25\n[Network Data]\n"
    + rows(1, 2, 3)
    + "[End]",
    HEAD + "".join(rows(f) + "0.3 0 0.2 0 0.9 0 0 0.1\n" * 3 for f in (1, 2, 3)),
]


@settings(max_examples=400)
@given(
    st.sampled_from(SAMPLES),
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 6), st.sampled_from(PIECES) | st.binary(max_size=3)),
        max_size=4,
    ),
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_bytes_give_a_sound_result_or_a_refusal(sample, edits):
    content = bytearray(sample.encode())
    for start, length, piece in edits:
        start %= len(content)
        content[start : start + length] = piece
    other = read_bytes("b", sample.replace("0.4", "0.45").encode())
    with contextlib.suppress(InputError):
        reading = read_bytes("a", bytes(content))
        assert reading.describe()
        measurement = align([reading, other])
        assert np.isfinite(measurement.s).all()
        assert np.all(np.diff(measurement.f_hz, prepend=0) > 0)


@pytest.mark.filterwarnings("ignore:Frequency values are not")
def test_a_network_in_memory_is_tidied_but_never_touched(line):
    network = line([3e9, 1e9, 2e9, 4e9], name=None)
    network.s[3] = np.nan
    before = network.copy()
    reading = read_source(network)
    assert reading.describe() == "2 ports, 1 GHz to 3 GHz, 3 points, 50 Ω"
    assert np.array_equal(reading.network.s, before.s[[1, 2, 0]])
    assert np.array_equal(network.s, before.s, equal_nan=True)
    assert (network.name, reading.name) == (None, "unnamed network")
    assert read_source(reading) is reading


def test_a_reading_shares_no_memory_with_its_source(line):
    network = line([1e9, 2e9, 3e9])
    copy = read_source(network).network
    assert not any(np.shares_memory(getattr(copy, key), getattr(network, key)) for key in ("f", "s", "z0"))


def test_sources_that_are_not_files(tmp_path):
    for source, cause in [
        (tmp_path, "folder"),
        (tmp_path / "gone.s2p", "gone.s2p does not exist"),
        ("a\0b", "cannot be opened"),
        (skrf.Network(), "lacks S-parameters"),
        (3, "int"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_source(source)
    (tmp_path / "a").write_bytes(b"abc")
    assert load_bytes(tmp_path / "a") == b"abc"


def test_control_characters_do_not_reach_messages():
    with pytest.raises(InputError) as refusal:
        read_bytes("a\x1b[2J\n.s2p", b"title \x1b[2J\n")
    assert str(refusal.value).isprintable()
