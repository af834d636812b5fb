"""Networks as other programs write them. No code of ours takes part."""

import io
import zipfile

import numpy as np
import skrf

UNITS_HZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
# The head of the frequencies, those of an entry's two parts, their form, and the lines around the table.
TABLES = {
    "Keysight RI": (
        "Freq({u})",
        "S{i}{j}(REAL)",
        "S{i}{j}(IMAG)",
        "ri",
        "!CSV A.01.01\n\nBEGIN CH1_DATA\n",
        "END\n",
    ),
    "Keysight DB": ("Freq({u})", "S{i}{j}(DB)", "S{i}{j}(DEG)", "db", "BEGIN CH2_DATA\n", "END\n\n"),
    "Keysight MA": ("Freq({u})", "S{i}{j}(MAG)", "S{i}{j}(DEG)", "ma", "BEGIN CH1_DATA\n", "END\n"),
    "Keysight shown": ("Freq({u})", "S{i}{j} Log Mag(dB)", "S{i}{j} Phase(°)", "db", "", ""),
    "R&S RI": ("freq[{u}]", "re:Trc{j}_S{i}{j}", "im:Trc{j}_S{i}{j}", "ri", "# Version 1.00\n#\n", ""),
    "R&S DB": ("freq[{u}]", "db:Trc{j}_S{i}{j}", "ang:Trc{j}_S{i}{j}", "db", "# Version 1.00\n#\n", ""),
    "R&S MA": ("% freq[{u}]", "mag:Trc{j}_S{i}{j}", "ang:Trc{j}_S{i}{j}", "ma", "% Version 1.00\n%\n", ""),
    "R&S joined": ("freq", "reTrc{j}_S{i}{j}", "imTrc{j}_S{i}{j}", "ri", "", ""),
    "R&S named": ("freq", "dbBoard_R_S{i}{j}", "angBoard_R_S{i}{j}", "db", "", ""),
    "HFSS design": ("Freq [{u}]", "re(S({i},{j})) [] - r='1mm'", "im(S({i},{j})) [] - r='1mm'", "ri", "", ""),
    "LibreVNA RI": ("Frequency", "S{i}{j}_Real", "S{i}{j}_Imaginary", "ri", "", ""),
    "LibreVNA DB": ("Frequency", "S{i}{j}_Magnitude", "S{i}{j}_Phase", "db", "", ""),
    "LibreVNA MA": ("Frequency", "S{i}{j}_Magnitude (linear)", "S{i}{j}_Phase", "ma", "", ""),
    "HFSS": ("Freq [{u}]", "dB(S(P{i},P{j})) []", "ang_rad(S(P{i},P{j})) [rad]", "db rad", "", ""),
    "bars": ("f / {u}", "|S[{i}][{j}]|", "arg(S[{i}][{j}]) (deg.)", "ma", "Board 7, 23 °C\n", ""),
    "glued": ("freq_{u}", "ReS{i}{j}", "ImS{i}{j}", "ri", "", "Total\n"),
    "camel": ("Freq{u}", "S{i}{j}MagdB", "S{i}{j}PhaseDeg", "db", "", ""),
}


def parts(values, form):
    if form == "ri":
        return values.real, values.imag
    size = 20 * np.log10(np.abs(values)) if form.startswith("db") else np.abs(values)
    return size, np.angle(values, deg=not form.endswith("rad"))


def entries(network):
    return [(i + 1, j + 1, network.s[:, i, j]) for i, j in np.ndindex(network.s.shape[1:])]


def table(network, style="Keysight RI", unit="Hz", dialect=(",", ".", ""), shuffle=None):
    f_head, first, second, form, above, below = TABLES[style]
    columns = [(f_head.format(u=unit), network.f / (UNITS_HZ[unit] if "{u}" in f_head else 1))]
    for i, j, values in entries(network):
        columns += zip((first.format(i=i, j=j), second.format(i=i, j=j)), parts(values, form), strict=True)
    if shuffle is not None:
        fixed = int(f_head.startswith("%"))
        order = np.random.default_rng(shuffle).permutation(len(columns) - fixed) + fixed
        columns[fixed:] = [columns[index] for index in order]
    separator, mark, quote = dialect
    heads, values = zip(*columns, strict=True)
    rows = [heads, *([f"{x:.13g}".replace(".", mark) for x in row] for row in zip(*values, strict=True))]
    return (
        above + "".join(separator.join(quote + cell + quote for cell in row) + "\n" for row in rows) + below
    )


def citi(networks, form="ri", segments=False, port_z=True):
    f_hz = networks[0].f
    arrays = {
        f"S[{i},{j}]": [n.s[:, i - 1, j - 1] for n in networks] for i, j, _ in entries(networks[0])[::-1]
    }
    if port_z:
        arrays |= {f"PortZ[{i + 1}]": [n.z0[:, i] for n in networks] for i in range(networks[0].nports)}
    keyword = {"ri": "RI", "ma": "MAGANGLE", "db": "DBANGLE"}[form]
    lines = ["CITIFILE A.01.01", "#NA VERSION 1", "NAME DATA", f"VAR len MAG {len(networks)}"]
    lines += [f"VAR Freq MAG {len(f_hz)}", *(f"DATA {name} {keyword}" for name in arrays)]
    lines += ["VAR_LIST_BEGIN", *(str(9 - n) for n in range(len(networks))), "VAR_LIST_END"]
    if segments:
        lines += ["SEG_LIST_BEGIN", *(f"SEG {f} {f} 1" for f in f_hz[:-2]), f"SEG {f_hz[-2]} {f_hz[-1]} 2"]
        lines += ["SEG_LIST_END"]
    else:
        lines += ["VAR_LIST_BEGIN", *map(str, f_hz), "VAR_LIST_END"]
    for values in arrays.values():
        lines += [
            "BEGIN",
            *(f"{a},{b}" for a, b in zip(*parts(np.concatenate(values), form), strict=True)),
            "END",
        ]
    return "\n".join(lines) + "\n"


def mdif(networks, form="ri", unit="GHz", head="n{i}{j}x n{i}{j}y", options="# {u} S {form} R {r}", wrap=99):
    lines = ["! simulated"]
    for number, network in enumerate(networks):
        found = entries(network)[::-1]
        lines += [f"VAR len(real) = {9 - number}", 'VAR board = "a"', "BEGIN ACDATA"]
        lines += [options.format(u=unit, form=form, r=network.z0[0, 0].real), "% F"]
        lines += ["% " + head.format(i=i, j=j) for i, j, _ in found]
        for row in zip(
            network.f / UNITS_HZ[unit], *(p for *_, v in found for p in parts(v, form)), strict=True
        ):
            lines += [" ".join(map(str, row[start : start + wrap])) for start in range(0, len(row), wrap)]
        lines += ["END", "BEGIN NDATA", "# GHz S MA R 50", "%F nfmin n11x n11y rn", "1 2 0.1 30 0.4", "END"]
    return "\n".join(lines) + "\n"


def qucs(networks):
    lines = ["<Qucs Dataset 0.0.19>", f"<indep frequency {len(networks[0])}>"]
    lines += [*(f"  {f:+.15e}" for f in networks[0].f), "</indep>", f"<indep len {len(networks)}>"]
    lines += [
        *(f"  +{9 - n}" for n in range(len(networks))),
        "</indep>",
        "<dep S21_dB len>",
        "  -1",
        "</dep>",
    ]
    for i, j, _ in entries(networks[0]):
        values = np.concatenate([network.s[:, i - 1, j - 1] for network in networks])
        lines += [f"<dep S[{i},{j}] frequency len>"]
        lines += [*(f"  {v.real:+.15e}{'+-'[int(v.imag < 0)]}j{abs(v.imag):.15e}" for v in values), "</dep>"]
    return "\n".join(lines) + "\n"


def touchstone(network, head="# Hz S RI R 50", form="ri"):
    s = network.s.transpose(0, 2, 1) if network.nports == 2 else network.s
    rows = np.stack(parts(s, form), axis=-1).reshape(len(s), 1 if network.nports <= 2 else network.nports, -1)
    points = ("\n".join(" ".join(map(str, row)) for row in point) for point in rows)
    return head + "\n" + "".join(f"{f} {point}\n" for f, point in zip(network.f, points, strict=True))


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return packed.getvalue()


def side_by_side(*networks, order=None):
    """One network of uncoupled ones. `order` renumbers its ports."""
    ends = np.cumsum([0, *(network.nports for network in networks)])
    s = np.zeros((len(networks[0]), ends[-1], ends[-1]), complex)
    for network, start, end in zip(networks, ends, ends[1:], strict=False):
        s[:, start:end, start:end] = network.s
    order = list(order or range(ends[-1]))
    return skrf.Network(f=networks[0].f, s=s[:, order][:, :, order], z0=50, name="many")
