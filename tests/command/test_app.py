"""`zc app` on a network asks nothing of the outside. Here the network is a mock, on loopback."""

import os
import sys
import time

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.browser import driver

MOCKS = """
import os, socket
try:
    import requests
    from streamlit import net_util
except Exception:
    os._exit(1)  # Python would carry on without the mocks

def get(url, **_):
    print("LOOK-UP", url, flush=True)
    raise OSError

requests.get = get
net_util._internal_ip = "127.0.0.1"
socket.socket.bind = lambda self, address, bind=socket.socket.bind: bind(self, ("127.0.0.1", address[1]))
"""
OURS = "-m zc_core.cli app --host 0.0.0.0 --no-browser --port"
PLAIN = "-m streamlit run streamlit_app.py --server.address 0.0.0.0 --server.headless true --server.port"


@pytest.mark.parametrize(("command", "looks_up"), [(OURS, False), (PLAIN, True)], ids=["zc app", "streamlit"])
def test_the_public_address_is_not_looked_up(command, looks_up, tmp_path, monkeypatch):
    """Plain Streamlit shows that the mock would see a look-up."""
    (tmp_path / "sitecustomize.py").write_text(MOCKS)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(driver.ROOT)]))
    with driver.serve([sys.executable, *command.split()]) as server:
        with pytest.raises(InvalidStatus):  # as a page of another site would connect
            connect(f"ws{server.url[4:]}/_stcore/stream", origin="http://other.invalid", proxy=None)
        deadline = time.monotonic() + 30
        while "Network URL" not in server.log.read_text():
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert ("LOOK-UP" in server.log.read_text()) == looks_up


def test_the_browser_is_opened_on_the_app():
    """Python's `webbrowser` runs the command in BROWSER, which here prints the address."""
    command = [sys.executable, "-m", "zc_core.cli", "app", "--port"]
    with driver.serve(command, BROWSER="echo opened %s", STREAMLIT_SERVER_HEADLESS="false") as server:
        deadline = time.monotonic() + 60
        while "opened" not in server.log.read_text():
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert f"opened {server.url}/\n" in server.log.read_text()
