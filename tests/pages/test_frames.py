"""The curves that the server works out ahead of a drag."""

from pages.parts.live.frames import Frames
from pages.parts.live.scale import Scale


def test_a_crowded_server_leaves_every_frame_for_later():
    frames = Frames("length", Scale(0, 10, 1, "mm"), lambda value: [{"x": [0, 1], "y": [value, value]}])
    assert frames.batch(5, work=False)["frames"] == []
    values = [frame["value"] for _ in range(11) for frame in frames.batch(5, work=True)["frames"]]
    assert sorted(values) == list(range(11))
