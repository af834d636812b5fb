"""Each pytest-xdist worker has a server and a browser of its own."""

import pytest

from tests.browser import driver

LOCAL = ("http://127.0.0.1:", "data:", "blob:", "file:")
# One process for all tabs, which keeps compiled scripts and seldom collects its garbage. No tab lives long
# enough to gain from the optimising compilers.
QUICKER = (
    "--process-per-site",
    "--js-flags=--no-flush-bytecode --min-semi-space-size=64 --initial-old-space-size=500"
    " --no-maglev --no-turbofan",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Deal these tests out to all workers but one, whose tests keep the cores busy while browsers wait."""
    browsers = max(getattr(config, "workerinput", {}).get("workercount", 1) - 1, 1)
    free = [
        item for item in items if "page" in item.fixturenames and not item.get_closest_marker("xdist_group")
    ]
    for number, item in enumerate(free):
        item.add_marker(pytest.mark.xdist_group(f"browser-{number % browsers}"))


# Playwright runs an event loop in the test's thread, so the browser must not outlast this package.
@pytest.fixture(scope="package")
def browser(missing):
    if not driver.chromium_path():
        missing("no Chromium on PATH: install it, or set ZC_CHROMIUM to its program")
    with driver.chromium(*QUICKER) as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    """It ends a dropped session at once, and not after two minutes, so that work must be found again."""
    with driver.serve(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="0") as server:
        yield server
        assert "Traceback" not in server.log.read_text()


@pytest.fixture(scope="package")
def profile(browser, server):
    """An idle tab keeps the site's process, and so its compiled scripts. That halves the time of a visit."""
    with driver.new_profile(browser, reduced_motion="reduce") as context:
        context.add_init_script("try { localStorage.clear() } catch {}")
        context.new_page().goto(f"{server.url}/_stcore/health")
        yield context


@pytest.fixture
def page(profile):
    """A new visitor, who must meet no exception and whose browser must ask nothing of the outside."""
    page, outside, errors = profile.new_page(), [], []

    def note(request):
        if not request.url.startswith(LOCAL):
            outside.append(request.url)

    profile.on("request", note)
    page.on("pageerror", lambda error: errors.append(str(error)))
    yield page
    exceptions = page.get_by_test_id("stException").count()
    for each in profile.pages[1:]:
        each.close()
    profile.remove_listener("request", note)
    profile.clear_cookies()
    profile.set_offline(False)
    assert (exceptions, errors, outside) == (0, [], [])
