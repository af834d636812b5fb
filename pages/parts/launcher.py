"""The `streamlit` command as `zc app` runs it: quicker to its first chart, and asking nothing of the outside.

Streamlit asks a public service for this computer's address to print it, and again to judge a connection that
comes from another site's page. No setting stops the second, so the function that asks is replaced.

A new server idles for about a second while the browser loads Streamlit's own scripts. That time is used to
load the numerical libraries, for which the first page would otherwise wait.
"""

import contextlib
import gc
import sys
import threading
import time
from importlib import import_module

# Python's usual 5 ms between threads would be added to each of the hundred files that the browser fetches.
SWITCH_INTERVAL_S = 0.0002
POLL_S = 0.01
# Streamlit loads the first two during the first page, and the last brings the charts with it.
ALSO_LOADED = ("pandas", "PIL.Image", "zc_core.planning")


def preload() -> None:
    """Extract the opening example as soon as the server runs. `pages/parts/__init__.py` waits for it."""
    from streamlit import runtime

    while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
        time.sleep(POLL_S)
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    with contextlib.suppress(Exception):  # the first page will meet the same fault, and report it
        import_module("zc_core.workspace").Desk().current.result()
        for name in ALSO_LOADED:
            import_module(name)
    sys.setswitchinterval(usual_s)
    gc.freeze()
    gc.enable()


if __name__ == "__main__":
    # Imports make many objects and little garbage, so collecting during them is wasted time.
    gc.disable()
    from streamlit import net_util
    from streamlit.web import cli

    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    threading.Thread(target=preload, name="zc-preload", daemon=True).start()
    cli.main(prog_name="streamlit")
