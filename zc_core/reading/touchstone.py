"""From Touchstone text to S-parameters.

scikit-rf's parser is not used: it drops everything after a falling frequency, regroups short rows
without complaint, reads the option line by position and scales version 1 Y, H and G data as if they
were Z. Its conversions between parameters are used.
"""

import numpy as np
import skrf

from zc_core.arrays import Complex, Real
from zc_core.notices import InputError, Notice
from zc_core.reading.header import Options
from zc_core.reading.records import group
from zc_core.reading.scanning import Scan
from zc_core.reading.sweep import MAX_MAGNITUDE, Sweep, check_references


def parse(name: str, text: str) -> tuple[Sweep, list[Notice]]:
    """The file's points in the order in which it gives them."""
    scan = Scan(name, text)
    options = scan.options or Options()
    table, ports, notices = group(scan)
    notices = scan.notices + notices
    matrices = _matrices(scan, _complex_values(name, table, options.form), ports, notices)
    comments = scan.port_comments
    if comments.blocks and options.parameter == "s":
        z0_ohm, doubts = comments.impedances(name, len(table), ports)
        notices += doubts
        waves = comments.definition or "traveling"  # a solver's ports carry their own modes
    else:
        z0_ohm = np.broadcast_to(_references(scan, options, ports), (len(table), ports))
        waves = comments.definition or "power"
    if options.parameter != "s":
        # Version 1 stores these parameters divided by the reference, and version 2 in ohms and siemens.
        scale_ohm = z0_ohm if scan.keywords.version_2 else np.ones(z0_ohm.shape)
        matrices, waves = _to_s(name, matrices, options.parameter, scale_ohm), "power"
    return Sweep(table[:, 0] * options.unit_hz, np.ascontiguousarray(matrices), z0_ohm, waves), notices


def _complex_values(name: str, table: Real, form: str) -> Complex:
    first, second = table[:, 1::2], table[:, 2::2]
    if form == "ri":
        return first + 1j * second
    if form == "ma" and np.any(first < 0):
        raise InputError(
            f"{name} is marked, or taken by default, as magnitude and angle, but has negative magnitudes. "
            "Give it an option line with RI or DB, such as '# Hz S RI R 50'."
        )
    magnitude = first if form == "ma" else 10 ** (first / 20)
    return np.where(magnitude == 0, 0, magnitude * np.exp(1j * np.radians(second)))


def _matrices(scan: Scan, values: Complex, ports: int, notices: list[Notice]) -> Complex:
    keywords = scan.keywords
    if keywords.matrix != "full":
        rows, columns = (np.tril_indices if keywords.matrix == "lower" else np.triu_indices)(ports)
        matrices = np.empty((len(values), ports, ports), complex)
        matrices[:, rows, columns] = matrices[:, columns, rows] = values
        return matrices
    matrices = values.reshape(-1, ports, ports)
    if ports != 2 or keywords.order == "12_21":
        return matrices
    if keywords.version_2 and keywords.order is None:
        message = f"{scan.name} lacks [Two-Port Data Order], so S21 is taken to come before S12."
        notices.append(Notice("data-order-missing", message))
    return matrices.transpose(0, 2, 1)


def _references(scan: Scan, options: Options, ports: int) -> Complex:
    listed = scan.keywords.reference_ohm
    z0_ohm = np.array(listed or options.reference_ohm, complex)
    if len(z0_ohm) != ports and (listed or len(z0_ohm) != 1):
        raise InputError(
            f"{scan.name} gives {len(z0_ohm)} reference impedances for a {ports}-port. "
            "Give one after the R of the option line, or one for each port."
        )
    check_references(scan.name, z0_ohm)
    return z0_ohm


def _to_s(name: str, matrices: Complex, parameter: str, z0_ohm: Complex) -> Complex:
    if parameter in "hg" and matrices.shape[1] != 2:
        raise InputError(f"{name}: only a two-port has {parameter.upper()}-parameters. Export S-parameters.")
    finite = (np.abs(matrices) < MAX_MAGNITUDE**2).all(axis=(1, 2))
    s = np.full(matrices.shape, np.nan, complex)
    try:
        if finite.any():
            s[finite] = getattr(skrf.network, f"{parameter}2s")(matrices[finite], z0_ohm[finite])
    except np.linalg.LinAlgError:
        raise InputError(
            f"{name}: its {parameter.upper()}-parameters have no equivalent in S. Export S-parameters."
        ) from None
    return s
