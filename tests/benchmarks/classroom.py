"""Thirty visitors at once. Each is a script that speaks as a browser does: thirty browsers would not fit."""

import http.cookiejar
import random
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.benchmarks.figures import Figure, fr4_pair, ratio
from tests.benchmarks.interaction import peak_memory
from tests.browser import driver

VISITORS = 30
MOVES = 12
PERIOD_S = 5.0
PATIENCE_S = 120


class Visitor:
    def __init__(self, url, socket):
        self.url, self.socket, self.errors = url, socket, 0
        self.cookies = http.cookiejar.CookieJar()
        self.http = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        )
        self.http.open(f"{url}/_stcore/health").close()
        self.run(BackMsg(rerun_script={}))

    def receive(self):
        return ForwardMsg.FromString(self.socket.recv(PATIENCE_S))

    def run(self, request):
        """Send a change, and gather the page that comes back."""
        self.socket.send(request.SerializeToString())
        while True:
            message = self.receive()
            kind = message.WhichOneof("type")
            if kind == "new_session":
                self.session, self.elements = message.new_session.initialize.session_id, []
            elif message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
            elif kind == "script_finished" and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                self.errors += bool(self.shown("exception") or not self.shown("plotly_chart"))
                return

    def shown(self, kind):
        return [getattr(element, kind) for element in self.elements if element.HasField(kind)]

    def upload(self, files):
        asked = BackMsg(
            file_urls_request={"request_id": "1", "file_names": files, "session_id": self.session}
        )
        self.socket.send(asked.SerializeToString())
        while not (places := self.receive().file_urls_response.file_urls):
            pass
        request = BackMsg()
        state = request.rerun_script.widget_states.widgets.add(id=self.shown("file_uploader")[0].id)
        headers = {
            "X-Xsrftoken": next(iter(self.cookies)).value,
            "Content-Type": "multipart/form-data; boundary=file-boundary",
        }
        for (name, content), place in zip(files.items(), places, strict=True):
            head = (
                f'--file-boundary\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
            )
            body = head.encode() + content + b"\r\n--file-boundary--\r\n"
            self.http.open(
                urllib.request.Request(self.url + place.upload_url, body, headers, method="PUT")
            ).close()
            state.file_uploader_state_value.uploaded_file_info.add(
                name=name, size=len(content), file_id=place.file_id, file_urls=place
            )
        self.run(request)

    def slide(self, label, value):
        """Seconds until the page has come back with another chart."""
        slider = next(slider for slider in self.shown("slider") if slider.label == label)
        request, before = BackMsg(), [chart.spec for chart in self.shown("plotly_chart")]
        request.rerun_script.widget_states.widgets.add(id=slider.id, double_array_value={"data": [value]})
        began = time.perf_counter()
        self.run(request)
        self.errors += before == [chart.spec for chart in self.shown("plotly_chart")]
        return time.perf_counter() - began


def attend(url, number, everyone):
    """Upload a pair of one's own, wait for the others, then move a length every five seconds."""
    chance, own = random.Random(number), f"visitor{chr(97 + number // 26)}{chr(97 + number % 26)}"
    files = {f"{own}-{path.name}": f"! {own}\n".encode() + path.read_bytes() for path in fr4_pair()}
    address = f"ws{url.removeprefix('http')}/_stcore/stream"
    with connect(
        address, subprotocols=["streamlit"], proxy=None, max_size=None, open_timeout=PATIENCE_S
    ) as socket:
        visitor = Visitor(url, socket)
        visitor.upload(files)
        everyone.wait(PATIENCE_S)
        began, waits_s = time.monotonic() + chance.uniform(0, PERIOD_S), []
        for move in range(MOVES):
            time.sleep(max(0, began + move * PERIOD_S - time.monotonic()))
            waits_s.append(visitor.slide("Length 2 slider", 201.0 + move))
        page = str(visitor.shown("markdown"))
        return waits_s, visitor.errors + (page.count("visitor") != page.count(own) or own not in page)


def lesson(server, count, first=0):
    everyone = Barrier(count)
    with ThreadPoolExecutor(count) as pool:
        visits = list(pool.map(lambda n: attend(server.url, n, everyone), range(first, first + count)))
    return np.percentile([waits_s for waits_s, _ in visits], 95), sum(errors for _, errors in visits)


def classroom():
    with driver.serve() as server, peak_memory(server) as samples_mb:
        alone_s, alone_errors = lesson(server, 1, first=VISITORS)
        together_s, errors = lesson(server, VISITORS)
        errors += alone_errors + server.log.read_text().count("Traceback")
    yield ratio(f"{VISITORS} visitors beside one: 95th percentile of a slider", together_s, alone_s, most=4)
    yield Figure(f"{VISITORS} visitors: errors", "", errors, most=0, unit="")
    yield Figure(f"{VISITORS} visitors: the server's peak memory", "", max(samples_mb), most=1500, unit=" MB")
