import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import boards
from zc_core import InputError
from zc_core.charts.view import View
from zc_core.extraction import Settings
from zc_core.models.cross_section import CrossSection
from zc_core.pipeline import run
from zc_core.project.archive import FORMAT_VERSION, MAX_UNPACKED_BYTES, open_project, save_project
from zc_core.project.contents import InputFile, Project
from zc_core.project.tolerance import LossLimit, Tolerance
from zc_core.reading import read_bytes, read_file

# Simulated boards, with every setting away from its default. Users hold such files: never write it again.
VERSION_1 = (Path(__file__).parent / "version-1.zclab").read_bytes()
# Three simulated lines in one zip, whose files say GHz for Hz. Never write it again either.
VERSION_2 = (Path(__file__).parent / "version-2.zclab").read_bytes()
# Two simulated bare lines between 75 Ω ports, in tables whose heads say nothing. Nor this one.
VERSION_3 = (Path(__file__).parent / "version-3.zclab").read_bytes()


def repacked(change):
    """The sample, after `change(manifest, members)`."""
    with zipfile.ZipFile(io.BytesIO(VERSION_1)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("project.json"))
    change(manifest, members)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in {"project.json": json.dumps(manifest), **members}.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_version_1_opens_whole():
    project = open_project("version-1.zclab", VERSION_1)
    assert [file.name for file in project.files] == ["simulated 25 mm.s2p", "simulated 40 mm.s2p"]
    assert project.settings == Settings(
        lengths_m=(0.025, 0.04),
        method="direct",
        masks_hz=((1.8e9, 2.2e9),),
        auto_mask=False,
        resonance_hz=(3.5e9, 4e9),
        symmetrise=False,
        length_tolerance_m=5e-5,
        capacitance_f_per_m=1.21e-10,
        capacitance_at_hz=2e9,
        eps_eff_guess=3.3,
        mode="common",
        through_paths=((1, 3), (2, 4)),
    )
    assert project.view == View(True, (1e8, 3e9), 5e8, 50.0, "mil")
    assert project.tolerance == Tolerance(50.0, 7.5, (5e8, 1.5e9))
    shape = CrossSection("grounded-coplanar", 1.7e-3, 1.55e-3, 5e-5, 5e-4, 1e-3, 3e-3, 1e-6)
    assert (project.cross_section, project.line_length_m) == (shape, 0.15)

    line = run([read_bytes(file.name, file.content) for file in project.files], project.settings).chosen
    np.testing.assert_allclose(line.zc_ohm, boards.line(line.f_hz)[1], rtol=1e-4)


def test_version_2_opens_whole():
    project = open_project("version-2.zclab", VERSION_2)
    assert project.settings == Settings(
        (0.025, 0.04, 0.06), "direct", lines_off=(1,), port_impedance_ohm=50.0, frequency_unit="Hz"
    )
    assert (project.view, project.tolerance) == (View(compare=False), Tolerance(50, 5, judge="tdr"))
    (file,) = project.files
    result = run(read_file(file.name, file.content), project.settings)
    assert result.settings.lengths_m == (0.025, 0.06)
    np.testing.assert_allclose(result.chosen.zc_ohm, boards.line(result.chosen.f_hz)[1], rtol=1e-4)


def test_version_3_opens_whole():
    project = open_project("version-3.zclab", VERSION_3)
    assert project.settings == Settings(
        (0.025, 0.04),
        "direct",
        reference_ohm=75,
        reference_tolerance_percent=1,
        no_connectors=True,
        columns=("GHz", "S11 re", "S11 im", "S21 re", "S21 im"),
        later_resonances_hz=(None, (3.5e9, 3.7e9)),
    )
    assert project.view == View(at_hz=1e9, name="Coupon 7", also_at_hz=(2e9, 3e9))
    assert project.tolerance == Tolerance(loss_limits=(LossLimit.parse("0.8dB/in@2GHz"),))
    assert project.cross_section == CrossSection("microstrip", 3e-3, 1.55e-3, roughness_m=None)
    readings = [read_file(file.name, file.content, project.settings.columns)[0] for file in project.files]
    line = run(readings, project.settings).chosen
    np.testing.assert_allclose(line.zc_ohm, boards.line(line.f_hz)[1], rtol=1e-4)


def test_version_1_saved_again_is_the_same_project():
    project = open_project("p", VERSION_1)
    assert open_project("p", save_project(project)) == project


def test_only_an_older_format_may_lack_a_field():
    older = repacked(lambda manifest, _: manifest["tolerance"].pop("band_hz"))
    assert open_project("p", older).tolerance == Tolerance(50.0, 7.5)
    with pytest.raises(InputError, match="a part is missing"):
        open_project("p", repacked(lambda manifest, _: manifest.update(version=FORMAT_VERSION)))


@given(
    st.lists(st.builds(InputFile, st.text(), st.binary()), min_size=1, max_size=4),
    st.lists(st.floats(0, 1e3), min_size=1, max_size=4),
    st.lists(st.integers(0, 3)),
)
def test_any_names_and_bytes_come_back(files, lengths_m, lines_off):
    project = Project(tuple(files), Settings(lengths_m, masks_hz=[(0, np.inf)], lines_off=lines_off))
    assert open_project("p", save_project(project)) == project


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda manifest, _: manifest.update(version=FORMAT_VERSION + 1), "newer Zc Lab"),
        (lambda manifest, _: manifest.update(format="other"), "another format"),
        (lambda manifest, _: manifest.pop("view"), "a part is missing"),
        (lambda manifest, _: manifest["settings"].update(method="guess"), "impossible value 'guess'"),
        (lambda manifest, _: manifest["settings"].update(lengths_m=[1]), "do not match"),
        (lambda manifest, _: manifest["view"].update(length_unit="furlong"), "not a unit"),
        (lambda _, members: members.pop("files/2"), "a part is missing"),
        (lambda _, members: members.update({"files/1": b"edited"}), "checksum"),
        (lambda _, members: members.update({"files/1": bytes(MAX_UNPACKED_BYTES)}), "too large"),
    ],
)
def test_refusals_name_the_file_and_the_cause(change, words):
    with pytest.raises(InputError, match=rf"^mine\.zclab.*{words}"):
        open_project("mine.zclab", repacked(change))


@settings(max_examples=300)
@given(st.integers(0, len(VERSION_1)), st.integers(0, 20), st.binary(max_size=4))
def test_damaged_bytes_give_the_same_project_or_a_refusal(start, cut, inserted):
    try:
        project = open_project("p", VERSION_1[:start] + inserted + VERSION_1[start + cut :])
    except InputError:
        return
    assert project == open_project("p", VERSION_1)
