"""The address to which a slider sends its values while it is in the hand.

Any run of a script, even of a fragment, makes Streamlit's browser code go over the whole page four times.
That takes longer than an extraction, so a drag does not run one. `pages/parts/live/hand.py` makes the answer.
"""

import asyncio
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from weakref import WeakValueDictionary

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

ADDRESS = "zc-move"
# A move holds a token, a slider's key and three numbers.
MOST_BYTES = 1000

# By each visitor's secret token: what answers a slider's key, values and number. It goes with its session.
hands: WeakValueDictionary[str, Callable[[str, object, object], str]] = WeakValueDictionary()
# Each visitor who drags waits for a turn in one of these threads, and not in one of those that serve files.
_threads = ThreadPoolExecutor(64, thread_name_prefix="move")


async def _answer(request: Request) -> Response:
    try:
        if int(request.headers["content-length"]) > MOST_BYTES:
            return Response("A move cannot be that long.", 413)
        move = json.loads(await request.body())
        hand, sent = hands.get(move["token"]), (str(move["slider"]), move["values"], move["number"])
    except (ValueError, LookupError, TypeError, RecursionError, ClientDisconnect):
        return Response("A move is a JSON object with a token, a slider, its values and a number.", 400)
    if hand is None:
        return Response("The server no longer knows this page.", 410)
    return Response(await asyncio.wrap_future(_threads.submit(hand, *sent)), media_type="application/json")


# Under whatever path the app is served.
ROUTE = Route("/{base:path}" + ADDRESS, _answer, methods=["POST"])
