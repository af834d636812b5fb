"""From Touchstone text to S-parameters.

scikit-rf's parser is not used: it drops everything after a falling frequency, regroups short rows
without complaint, reads the option line by position and scales version 1 Y, H and G data as if they
were Z. Its conversions between parameters are used.
"""

import numpy as np

from zc_core.common.arrays import Complex
from zc_core.common.notices import InputError, Notice
from zc_core.reading.balanced import ModalPort, is_whole, modal_references, modes_in_comments
from zc_core.reading.dataset import Dataset, Reference
from zc_core.reading.formats.matrices import from_pairs, to_s
from zc_core.reading.formats.touchstone.header import Options
from zc_core.reading.formats.touchstone.records import group
from zc_core.reading.formats.touchstone.scanning import Scan
from zc_core.reading.references import USUAL_REFERENCE_OHM, says_not_renormalised
from zc_core.reading.sweep import Sweep, check_references


def parse(name: str, text: str) -> list[Dataset]:
    """The file's points in the order in which it gives them."""
    scan = Scan(name, text)
    options, keywords = scan.options or Options(), scan.keywords
    table, ports, notices = group(scan)
    notices = scan.notices + notices
    matrices = _matrices(scan, from_pairs(name, table[:, 1::2], table[:, 2::2], options.form), ports, notices)
    modes, comments = _modes(scan, ports), scan.port_comments
    z0_ohm, doubts = comments.impedances(name, len(table), ports) if options.parameter == "s" else (None, [])
    notices += doubts
    reference: Reference = "stated"
    waves = comments.definition or ("power" if z0_ohm is None else "traveling")  # a solver's own modes
    if z0_ohm is None:
        each_ohm, reference = _references(scan, options, ports, notices)
        z0_ohm = np.broadcast_to(each_ohm, (len(table), ports))
        if modes:
            z0_ohm = modal_references(z0_ohm, modes, by_test_port=bool(keywords.modes))
    if options.parameter != "s":
        # Version 1 stores these parameters divided by the reference, and version 2 in ohms and siemens.
        scale_ohm = z0_ohm if keywords.version_2 else np.ones(z0_ohm.shape)
        matrices, waves = to_s(name, matrices, options.parameter, scale_ohm), "power"
    sweep = Sweep(table[:, 0] * options.unit_hz, np.ascontiguousarray(matrices), z0_ohm, waves)
    return [Dataset(sweep, options.unit_hz, reference, modes, tuple(notices))]


def _modes(scan: Scan, ports: int) -> tuple[ModalPort, ...]:
    modes = scan.keywords.modes
    if modes and (len(modes) != ports or not is_whole(modes)):
        raise InputError(
            f"{scan.name}: [Mixed-Mode Order] must name each single port, and both modes of each pair, once. "
            "Correct it, or export the single-ended S-parameters."
        )
    if modes:
        return modes if any(port.mode != "s" for port in modes) else ()
    return modes_in_comments(scan.name, scan.comments(), ports)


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


def _references(scan: Scan, options: Options, ports: int, notices: list[Notice]) -> tuple[Complex, Reference]:
    listed, remark, comments = scan.keywords.reference_ohm, scan.port_comments.remark(), scan.comments()
    # HFSS leaves the R out of its option line when it does not renormalise.
    unnamed = not listed and not options.names_reference
    as_solved = says_not_renormalised(comments) or (unnamed and "hfss" in comments.lower())
    absolute = options.parameter != "s" and scan.keywords.version_2
    if as_solved and not absolute and set(listed) <= {USUAL_REFERENCE_OHM}:
        if len(remark) != ports:
            return np.array([USUAL_REFERENCE_OHM], complex), "unknown"
        listed = remark
    z0_ohm = np.array(listed or options.reference_ohm, complex)
    if len(z0_ohm) != ports and (listed or len(z0_ohm) != 1):
        raise InputError(
            f"{scan.name} gives {len(z0_ohm)} reference impedances for a {ports}-port. "
            "Give one after the R of the option line, or one for each port."
        )
    check_references(scan.name, z0_ohm)
    if len(remark) == ports and np.any(z0_ohm != remark):
        message = f"{scan.name}: a comment names other port impedances than the option line, which is used."
        notices.append(Notice("port-impedance-remark", message, "warning"))
    return z0_ohm, "stated"
