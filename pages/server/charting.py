"""Plotly's script, from the installed package, so that no page asks anything of the outside.

A browser takes about a second over it. So it is named in the page's head, and not by the first chart: it then
loads beside Streamlit's own scripts, while a new server is still getting ready.
"""

import gzip
from functools import cache
from importlib.resources import files

import plotly
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# The proxy of docs/hosting.md keeps a copy of what lies under `component`.
ADDRESS = "component/plotly.min.js"
# `chart.js` waits for the event, which comes whether or not the script does.
TAG = f"""<script async src="{ADDRESS}?v={plotly.__version__}"
onload="window.dispatchEvent(new Event('zc-plotly'))"
onerror="window.zcNoPlotly = true, this.onload()"></script>
""".encode()


@cache
def _packed() -> bytes:
    return gzip.compress((files(plotly) / "package_data" / "plotly.min.js").read_bytes(), compresslevel=1)


def _script(request: Request) -> Response:
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(gzip.decompress(_packed()), 200, headers, "text/javascript")
    return Response(_packed(), 200, headers | {"Content-Encoding": "gzip"}, "text/javascript")


def _with_tag(app: ASGIApp) -> ASGIApp:
    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "text/html" not in Headers(scope=scope).get("accept", ""):
            return await app(scope, receive, send)
        # The page is asked for whole and uncompressed, so that the tag can be put in.
        unwanted = (b"accept-encoding", b"if-none-match", b"if-modified-since", b"range")
        scope["headers"] = [header for header in scope["headers"] if header[0] not in unwanted]
        is_page = False

        async def send_with_tag(message: Message) -> None:
            nonlocal is_page
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                # A report is HTML too, but it is a download.
                if is_page := "html" in headers.get("content-type", "") and "/media/" not in scope["path"]:
                    del headers["content-length"]
            elif is_page:
                message["body"] = message.get("body", b"").replace(b"</head>", TAG + b"</head>")
            await send(message)

        return await app(scope, receive, send_with_tag)

    return serve


# Under whatever path the app is served.
ROUTE, MIDDLEWARE = Route("/{base:path}" + ADDRESS, _script), Middleware(_with_tag)
