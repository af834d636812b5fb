"""Every way of writing a network reads back as that network."""

import io

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from zc_core.reading import read_bytes, read_network

ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
# Separator, decimal mark, quote and line ending, as spreadsheets and instruments combine them.
DIALECTS = [
    (" ", ".", "", ""),
    ("\t", ",", "", "\t"),
    ("  ", ",", "", ""),
    (",", ".", "", ",,,"),
    (", ", ".", "", ""),
    (";", ",", "", ";;"),
    (";", ".", '"', ""),
    (",", ",", '"', ","),
    ("\xa0", ".", "", " "),
]
ROW = "0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8"


def random_network(seed, ports, z0=50.0, points=5):
    rng = np.random.default_rng(seed)
    s = rng.uniform(-0.2, 0.2, (points, ports, ports, 2)) @ [1, 1j]
    return skrf.Network(f=np.cumsum(rng.uniform(1e6, 1e9, points)), s=s, z0=z0, name="random")


def assert_same(found, network):
    assert_allclose(found.f, network.f, rtol=1e-12)
    assert_allclose(found.s, network.s, atol=1e-9)
    assert_allclose(found.z0, network.z0, rtol=1e-9)


def read(text, name="a.s2p"):
    return read_bytes(name, text.encode())


@given(
    seed=st.integers(0, 999),
    ports=st.integers(1, 4),
    form=st.sampled_from(["ri", "ma", "db"]),
    unit=st.sampled_from(["Hz", "kHz", "MHz", "GHz"]),
    encoding=st.sampled_from(ENCODINGS),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    extension=st.sampled_from([".s{}p", ".S{}P", "", ".txt"]),
    version=st.sampled_from(["1.0", "2.0", "2.1"]),
)
@pytest.mark.parametrize("dialect", DIALECTS)
def test_what_scikit_rf_writes_reads_back(
    dialect, seed, ports, form, unit, encoding, newline, extension, version
):
    network = random_network(seed, ports, z0=42.5)
    network.frequency.unit = unit
    separator, mark, quote, ending = dialect
    rows = [
        separator.join(quote + cell.replace(".", mark) + quote for cell in row.split()) + ending
        for row in [
            "! 23 °C",
            *network.write_touchstone(return_string=True, form=form, version=version).splitlines(),
        ]
    ]
    reading = read_bytes("a" + extension.format(ports), newline.join([*rows, ""]).encode(encoding))
    assert_same(reading.network, network)
    assert reading.notices == ()


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("parameter", "ohms", "normalised"),
    [  # A series arm of 100 Ω, then a shunt arm of 50 Ω, in the order 11, 21, 12, 22.
        ("Z", [150, 50, 50, 50], [3, 1, 1, 1]),
        ("Y", [0.01, -0.01, -0.01, 0.03], [0.5, -0.5, -0.5, 1.5]),
        ("H", [100, -1, 1, 0.02], [2, -1, 1, 1]),
        ("G", [1 / 150, 1 / 3, -1 / 3, 100 / 3], [1 / 3, 1 / 3, -1 / 3, 2 / 3]),
    ],
)
def test_other_parameters_are_normalised_in_version_1_only(version, parameter, ohms, normalised):
    head = "[Version] 2.0\n" if version == 2 else ""
    row = " ".join(f"{value} 0" for value in (ohms if version == 2 else normalised))
    network = read(f"{head}# {parameter} RI R 50\n1 {row}\n").network
    assert_allclose(network.s[0], np.array([[3, 2], [2, -1]]) / 7, atol=1e-9)


@given(st.permutations(["MHz", "S", "RI", "R 75"]), st.sampled_from(["#", "# ", "\t #  "]), st.booleans())
def test_options_come_in_any_order(fields, start, lower):
    options = start + " ".join(fields)
    network = read(f"{options.lower() if lower else options}\n2 {ROW}\n").network
    assert (network.f[0], network.z0[0, 0], network.s[0, 1, 0]) == (2e6, 75, 0.3 + 0.4j)


@pytest.mark.parametrize(
    "head",
    [
        "# RI R 40 60",
        "#,RI,R,40,60,,",
        "# RI R40 60 ohms",
        "[Version] 2.1\n# RI\n[Number of Ports] 2\n[Reference]40 60\n[Network Data]",
        "[version] 2.0\n# RI\n[Number of Ports] 2\n[Reference]\n40 ! near\n60\n"
        "[Begin Information]\n[Odd] 3\n1 2 3\n[End Information]\n[Network Data]",
    ],
)
def test_a_reference_for_each_port(head):
    assert read(f"{head}\n1 {ROW}\n").network.z0.tolist() == [[40, 60]]


@pytest.mark.parametrize("wrap", [1, 2, 3, 4, 5, 8])
def test_rows_wrapped_at_any_column(wrap):
    rows = [f"{f} {ROW}".split() for f in (1, 2, 3)]
    text = "".join(f"{' '.join(row[:wrap])}\n{' '.join(row[wrap:])}\n" for row in rows)
    network = read(f"# RI\n{text}").network
    assert network.f.tolist() == [1e9, 2e9, 3e9]
    assert np.all(network.s[:, 1, 1] == 0.7 + 0.8j)


def test_upper_triangle():
    text = "[Version] 2.0\n# RI\n[Number of Ports] 3\n[Matrix Format] Upper\n1 1 0 2 0 3 0\n4 0 5 0\n6 0\n"
    assert read(text, "a.ts").network.s[0].tolist() == [[1, 2, 3], [2, 4, 5], [3, 5, 6]]


def test_unusual_spellings_of_numbers():
    network = read("# Hz DB\n1.5D+09 -1.#INF 0 −20 +180 -2.0E1 .0 -inf nan\n\x1a").network
    assert network.f[0] == 1.5e9
    assert_allclose(network.s[0], [[0, 0.1], [-0.1, 0]], atol=1e-12)


@pytest.mark.parametrize("waves", ["power", "pseudo", "traveling"])
def test_port_impedance_comments_keep_their_wave_definition(waves):
    network = random_network(1, 2, z0=np.outer(np.arange(1, 6), [20 - 3j, 25 + 2j]))
    network.s_def = waves
    found = read(network.write_touchstone(return_string=True, write_z0=True)).network
    assert_same(found, network)
    assert found.s_def == waves


@pytest.mark.parametrize(("coupling", "codes"), [(0, []), (5, ["coupled-port-impedance"])])
def test_port_impedance_matrix_over_two_lines(coupling, codes):
    reading = read(f"# RI\n1 {ROW}\n! Port Impedance 40 1 {coupling} 0\n! {coupling} 0 60 2\n")
    assert reading.network.z0.tolist() == [[40 + 1j, 60 + 2j]]
    assert [notice.code for notice in reading.notices] == codes


def polar(magnitude, degrees):
    return magnitude * np.exp(1j * np.radians(degrees))


def test_the_examples_of_the_specification(shared):
    folder = shared / "data" / "touchstone"
    amplifier = polar(np.array([[0.95, 0.04], [3.57, 0.66]]), [[-26, 76], [157, -14]])
    for name in ("ex_11.s2p", "ex_12.ts"):
        network = read_network(folder / name)
        assert network.f.tolist() == [2e3]
        assert_allclose(network.h[0], amplifier)
    for name, z0 in (("ex_17.ts", [50, 25]), ("ex_18.s2p", [50, 50])):
        network = read_network(folder / name)
        assert (network.f.tolist(), network.z0[0].tolist()) == ([2e9, 22e9], z0)
        assert_allclose(network.s[0], amplifier)
    full, lower = read_network(folder / "ex_5.ts"), read_network(folder / "ex_6.ts")
    assert_same(lower, full)
    assert full.z0[0].tolist() == [50, 75, 0.01, 0.01]
    assert_allclose(full.s[0, 1], polar(np.array([0.4, 0.6, 0.53, 0.42]), [-42.2, 161.2, -79.34, -66.58]))


def test_files_from_instruments_and_solvers_agree_with_scikit_rf(shared):
    paths = [path for path in (shared / "data" / "touchstone").iterdir() if path.suffix != ".txt"]
    assert len(paths) >= 16
    for path in paths:
        expected = skrf.Network(io.StringIO(path.read_text("utf-8-sig", "replace")), name=path.name)
        found = read_network(path)
        assert_same(found, expected)
        assert found.s_def == expected.s_def
