"""What the data refer to: declared by a file, left open by it, or stated by the user."""

import numpy as np
import pytest
import skrf
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests import boards
from tests.reading import writers
from tests.reading.test_meanings import F_HZ, codes, measure
from zc_core import extract
from zc_core.reading import questions, read_bytes, read_file, read_source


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


def table_under(above, network):
    return f"{above}\n{writers.table(network, 'glued')}"


@pytest.mark.parametrize(
    ("above", "ohms"),
    [
        ("! Z0 = 5.000000E+01", 50),
        ("Z0 = 7.5e1 Ohm", 75),
        ("! Z0(1) = 75\n! Z0(2) = 75", 75),
        ("# Z0[2]: 60\n# Z0[1]: 40", [40, 60]),
        ("Z01=75\nZ02=75", 75),
        ("Z0;42,5", 42.5),
        ("Z0;7,500000E+01;;;", 75),
        ("Z0 = 42,5 Ω", 42.5),
        ('"Z0","42,5"', 42.5),
        ("Z0,42.5,,,", 42.5),
        ("Z0,50,75", [50, 75]),
        ("Z0 = 50,75", [50, 75]),
        ("Z0 (ohm)\t75", 75),
        ("Zo: 75ohms", 75),
        ("Z0=(7.5D+01+0j)", 75),
        ("System impedance (Z0): 75", 75),
        ("% Zref 75", 75),
        ("! Z0 75", 75),
        ("Reference Impedance [Ohm];75", 75),
        ("Ref. impedance: 75+0j", 75),
        ("! SYSTEM Z0 75.00", 75),
        ("Port 1 impedance = 75\nPort 2 impedance = 50", [75, 50]),
        ("Port 1 Z0 = 75", 75),
        ("Port impedance 75 Ω", 75),
        ("!PortZ  Port1:75+j0    Port2:60-j2", [75, 60 - 2j]),
        ("Z0 = 65\nReference impedance = 75", 75),
    ],
)
def test_a_line_that_declares_the_reference(line, above, ohms):
    reading = read_bytes("a", table_under(above, line(F_HZ)).encode())
    assert np.all(reading.network.z0 == ohms)
    assert (reading.reference.status, questions([reading])) == ("declared", [])


def with_arrays(network, form, arrays):
    """With more named arrays of complex values, beside the S-parameters."""
    arrays = {f"S[{i},{j}]": values for i, j, values in writers.entries(network)} | arrays
    arrays = {name: np.broadcast_to(values + 0j, len(network)) for name, values in arrays.items()}
    if form == "citi":
        lines = ["CITIFILE A.01.01", f"VAR freq MAG {len(network)}", *(f"DATA {name} RI" for name in arrays)]
        lines += ["VAR_LIST_BEGIN", *map(str, network.f), "VAR_LIST_END"]
        for values in arrays.values():
            lines += ["BEGIN", *(f"{value.real},{value.imag}" for value in values), "END"]
        return "\n".join(lines)
    columns = [network.f, *(part for values in arrays.values() for part in (values.real, values.imag))]
    rows = "".join(" ".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))
    if form == "mdif":
        return f"BEGIN SP\n% freq(real) {' '.join(f'{name}(complex)' for name in arrays)}\n{rows}END\n"
    return f"f/Hz {' '.join(f're({name}) im({name})' for name in arrays)}\n{rows}"


OWN_OHM = 62 + 1e4 / np.sqrt(F_HZ) * (1 - 1j)


@pytest.mark.parametrize("form", ["citi", "mdif", "table"])
def test_port_impedances_outrank_the_lines_own_in_any_order(line, form):
    ports, own = {"PORTZ[1]": 75, "PORTZ[2]": 75}, {"Z0[1]": OWN_OHM, "Z0[2]": OWN_OHM}
    for arrays in (ports | own, own | ports, ports | {"Z0[1]": 62, "Z0[2]": 62}, {"Z0[1]": 75, "Z0[2]": 75}):
        found = measure(with_arrays(line(F_HZ), form, arrays))
        assert (found.reference_ohm, codes(found)) == (75, [])
        assert_allclose(found.s[0], line(F_HZ).s)
    assert not measure(with_arrays(line(F_HZ), form, own)).reference_known


def test_a_block_for_each_parameter_with_the_impedance_of_its_port(line):
    """As CST writes a parametric sweep: every design's S11, then every design's S12, and so on."""
    true, text = [line(F_HZ, delay_s, 62) for delay_s in (1e-10, 2e-10)], ""
    z0_ohm = np.c_[OWN_OHM.real, OWN_OHM.real + 3]
    for i, j in np.ndindex(2, 2):
        for network in true:
            s = skrf.network.renormalize_s(network.s, 50, z0_ohm)[:, i, j]
            heads = [
                f"S{i + 1},{j + 1} (3) [Re]",
                f"S{i + 1},{j + 1} (3) [Im]",
                "Ref.Imp. [Re]",
                "Ref.Imp. [Im]",
            ]
            text += '#Parameters = {Z0=65; w=2}\n#"Frequency / GHz"\t"' + '"\t"'.join(heads) + '"\n#-----\n'
            text += "".join(
                f"{f}\t{v.real}\t{v.imag}\t{z}\t0\n"
                for f, v, z in zip(F_HZ / 1e9, s, z0_ohm[:, i], strict=True)
            )
    found = measure(*read_file("a", text.encode()))
    assert_allclose(found.s, [network.s for network in true], atol=1e-7)
    assert found.reference_source.startswith("after renormalising from port impedances that vary")


@pytest.mark.parametrize(
    "write",
    [
        lambda n: writers.touchstone(n, "! PortZ  Port1:75+j0  Port2:75+j0\n# Hz S RI R 50"),
        lambda n: writers.touchstone(n, "# Hz S RI R 50\n!PortZ Port1:50+j0 Port2:75+j0"),
        lambda n: writers.touchstone(n, "! Reference impedance: 75 ohm\n# Hz S RI R 50"),
        lambda n: writers.touchstone(n, "! Port Impedance 75 0 75 0\n# Hz S RI R 50"),
        lambda n: table_under("Z0 = 50\nZ0 = 75", n),
        lambda n: "Z0 = 50\n" + with_arrays(n, "table", {"Z0": 75}),
        lambda n: "# Hz S RI R 50\n" + with_arrays(n, "mdif", {"PortZ[1]": 75, "PortZ[2]": 75}),
        lambda n: "! PortZ Port1:75 Port2:75\n" + writers.mdif([mislabelled(n)]),
        lambda n: writers.citi([mislabelled(n)]).replace("NAME DATA", "CONSTANT REFERENCE_IMPEDANCE 75"),
    ],
)
def test_declarations_that_disagree_raise_the_question(line, write):
    true = line(F_HZ, reference_ohm=75)
    (question,) = questions(read_file("a", write(true).encode()))
    assert question.setting == "reference_ohm" and "50 Ω" in question.text and "75 Ω" in question.text
    assert not measure(write(true)).reference_known
    found = measure(write(true), reference_ohm=75)
    assert (found.reference_known, found.reference_ohm) == (True, 75)
    assert_allclose(found.s[0], true.s, atol=1e-9)


def test_the_source_of_the_reference_is_said(line):
    network = line(F_HZ)
    for content, words in [
        (writers.touchstone(network, "!PortZ Port1:50+j0 Port2:50+j0\n# Hz RI R 50"), "in the option line"),
        (writers.touchstone(network, "! Z0 = 65\n# Hz RI"), "in Touchstone's default"),
        (writers.citi([network]), "in the list of port impedances"),
        (table_under("! Z0 = 50", network), "in the line 'Z0 = 50'"),
        (writers.qucs([network]), "assumed, since the files declare none"),
    ]:
        found = measure(content)
        assert found.reference_ohm == 50 and found.reference_source.endswith(words)
    assert "'Z0 = 65 ohm)' are part of" in measure(table_under("7 (Z0 = 65 ohm)", network)).notices[0].message


def test_the_answer_reaches_only_the_file_that_asked_where_others_declare_theirs(line):
    readings = [*read_file("a", writers.table(line(F_HZ)).encode()), read_source(line(F_HZ, 1e-10))]
    assert [question.setting for question in questions(readings)] == ["port_impedance_ohm"]


PHRASES = [
    *(
        "Z0 = 65",
        "Z0=7.5E+01 ohm",
        "Z0(1) = 75",
        "Z0;42,5",
        "reference impedance 75",
        "port impedance: 100 Ω",
    ),
    *("PortZ Port1:75+j0", "R 75", "not renormalized", "un-normalised", "HFSS", "Sdd21", "Scc22", "S21 (dB)"),
    *(
        "Frequency",
        "freq unit MHz",
        "Time",
        "BEGIN",
        "END",
        "CITIFILE",
        "VAR x = 1",
        "Measurements:",
        "7",
        "1.5",
    ),
]
OPENINGS = [
    "Coupon 7",
    "Target",
    "Lot 12, panel 3",
    "compare with",
    "Begin with",
    "Begin now",
    "Frequency sweep of",
    "Bob's",
]
FREE_TEXT = st.builds(
    lambda opening, rest: opening + "".join(joint + phrase for joint, phrase in rest),
    st.sampled_from(OPENINGS),
    st.lists(
        st.tuples(st.sampled_from([" ", ", ", "; ", " (", " - ", "\t"]), st.sampled_from(PHRASES)), max_size=3
    ),
)
# The writer, and the marks that may begin a comment.
COMMENTED = {
    "Touchstone": (lambda n: writers.touchstone(n, "# Hz S RI R 42"), ["! "]),
    "Touchstone without R": (lambda n: writers.touchstone(n, "# Hz S RI"), ["!"]),
    "table": (lambda n: writers.table(n, "glued"), ["! ", "# ", "% ", ""]),
    "table with Z0": (lambda n: "Z0 = 42\n" + writers.table(n, "R&S DB", dialect=(";", ",", "")), ["# ", ""]),
    "CITI": (lambda n: writers.citi([n], port_z=False), ["! ", "# "]),
    "MDIF": (lambda n: writers.mdif([n]), ["! "]),
}


@settings(max_examples=60)
@example(texts=[("Frequency sweep of, Z0 = 65", 0, 0), ("Coupon 7 Sdd21 Frequency", 0, 0)])
@example(texts=[("Coupon 7 Z0=7.5E+01 ohm Sdd21 Frequency", 0, 0)])
@given(texts=st.lists(st.tuples(FREE_TEXT, st.integers(0, 7), st.integers(0, 3)), min_size=1, max_size=3))
@pytest.mark.parametrize("kind", COMMENTED)
def test_no_comment_or_title_changes_a_result(line, kind, texts):
    write, marks = COMMENTED[kind]
    plain = write(line(F_HZ[:6]))
    lines = plain.split("\n")
    for text, place, mark in texts:
        mark = marks[mark % len(marks)]
        lines.insert(place if mark else 0, mark + text)
    found, expected = measure("\n".join(lines)), measure(plain)
    for field in ("f_hz", "s", "reference_ohm", "reference_known", "reference_source", "mode"):
        assert np.array_equal(getattr(found, field), getattr(expected, field))
    assert codes(found) == codes(expected)
