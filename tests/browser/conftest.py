import pytest

from tests.browser import driver


@pytest.fixture(scope="package")
def browser(missing):
    if not driver.chromium_path():
        missing("no Chromium on PATH: install it, or set ZC_CHROMIUM to its program")
    with driver.chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    with driver.serve() as server:
        yield server
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def page(browser):
    """A new visitor, who must meet no exception and whose browser must ask nothing of the outside."""
    context = browser.new_context(viewport=driver.LAPTOP)
    page, outside = context.new_page(), []
    local = ("http://127.0.0.1:", "data:", "blob:", "file:")
    context.on("request", lambda request: request.url.startswith(local) or outside.append(request.url))
    yield page
    exceptions = page.get_by_test_id("stException").count()
    context.close()
    assert (exceptions, outside) == (0, [])
