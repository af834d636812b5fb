"""The package as others get it: from a wheel and from a git URL, outside the checkout."""

import json
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

import zc_core
from tests.browser import driver
from tests.browser.test_learn import parameters, title
from tests.browser.test_plan import assert_first_screen
from zc_core.lessons import STEPS

ROOT = driver.ROOT
pytestmark = pytest.mark.xdist_group("installation")  # so that the wheel is built once


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory, missing):
    """A new repository of what is in the checkout now, committed or not."""
    if not shutil.which("git") or not (ROOT / ".git").exists():
        missing("not a git checkout")
    folder = tmp_path_factory.mktemp("repository")
    for name in call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for step in ("init", "add --all", "-c user.name=test -c user.email=test@example.org commit -m copy"):
        call("git", *step.split(), cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--outdir", folder, repository)  # by way of the source archive
    return next(folder.glob("*.whl"))


def install(requirement, folder):
    """The `zc` of a new environment. It borrows these tests' dependencies, but not their zc_core."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    python = shutil.which("python", path=paths["scripts"])
    call(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-compile", requirement)
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    return shutil.which("zc", path=paths["scripts"])


def test_the_wheel_holds_one_package(wheel):
    tops = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert tops == {"zc_core", f"zc_lab-{zc_core.__version__}.dist-info"}


def assert_extracts(zc, sma_boards, folder):
    flags = ["--lengths", "50mm", "80mm", "--json", "--report", "report.html"]
    summary = json.loads(call(zc, "extract", *sma_boards.write(folder), *flags, cwd=folder))
    assert summary["broadband"]["zc_re_ohm"] == pytest.approx(50.2, abs=0.3)


def test_a_git_url_installs_the_same_files_as_the_wheel(wheel, repository, sma_boards, tmp_path):
    assert_extracts(install(f"git+{repository.as_uri()}", tmp_path / "environment"), sma_boards, tmp_path)
    packages = next(tmp_path.glob("environment/**/site-packages"))
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if name.startswith("zc_core/"):
                assert (packages / name).read_bytes() == archive.read(name), name


def test_installed_from_the_wheel_with_plan_as_its_first_page(wheel, sma_boards, page, tmp_path):
    zc = install(wheel, tmp_path / "environment")
    assert_extracts(zc, sma_boards, tmp_path)
    with driver.serve([zc, "app", "--no-browser", "--port"], cwd=tmp_path) as server:
        driver.visit(page, f"{server.url}/plan")
        assert_first_screen(page)
        for path in ("learn", ""):
            driver.visit(page, f"{server.url}/{path}")
        assert_our_settings(page, server)


def test_streamlit_run_in_the_checkout_with_a_link_to_learn_as_its_first_page(page):
    command = [sys.executable, "-m", "streamlit", "run", "streamlit_app.py", "--server.headless=true"]
    with driver.serve([*command, "--server.port"]) as server:
        driver.visit(page, f"{server.url}/learn?step=3&dl=3")
        assert title(page) == STEPS[3].title
        assert parameters(page) == {"step": "3", "launch": "50", "dl": "3"}
        assert len(driver.drawn(page)) >= 6
        driver.visit(page, server.url)
        assert_our_settings(page, server)
        assert "Traceback" not in server.log.read_text()


def assert_our_settings(page, server):
    import psutil

    assert page.get_by_role("tab", name="Impedance").evaluate("tab => getComputedStyle(tab).color") == (
        "rgb(23, 107, 181)"
    )
    assert page.get_by_text("100MB per file").count() == 1
    process = psutil.Process(server.process.pid)
    sockets = [
        each for part in (process, *process.children(recursive=True)) for each in part.net_connections()
    ]
    assert {each.laddr.ip for each in sockets} | {each.raddr.ip for each in sockets if each.raddr} == {
        "127.0.0.1"
    }


def test_the_library_never_imports_streamlit():
    everything = (
        "import importlib, pkgutil, sys, zc_core\n"
        "for module in pkgutil.walk_packages(zc_core.__path__, 'zc_core.'):\n"
        "    importlib.import_module(module.name)\n"
        "print('zc_core.exports.report' in sys.modules, 'streamlit' in sys.modules)"
    )
    assert call(sys.executable, "-c", everything, cwd=ROOT).split() == ["True", "False"]


def test_run_py_needs_only_the_standard_library():
    assert "run.py test" in call(sys.executable, "-I", "-S", ROOT / "run.py", "--help")
