"""Make the manual's pictures of the Extract page, and the README's animation, from simulated boards.

Run `python -m docs.pictures` at the top of the repository, in the environment that the tests use.
"""

import io
import math
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from tests.browser import driver
from zc_core.models.examples import EXAMPLES
from zc_core.models.simulation import simulate

DOCS = Path(__file__).parent
# The animation goes out in this many frames, and comes back through the same ones.
FRAMES, FRAME_MS, PAUSE_MS = 14, 130, 1200
REACH_PX = 420


def main() -> None:
    with driver.chromium() as browser, driver.serve() as server:
        page = driver.new_profile(browser).new_page()
        page.set_default_timeout(120_000)
        driver.visit(page, server.url)
        animate_what_if(page)
        picture_worked_example(page)


def animate_what_if(page: Page) -> None:
    x, y = driver.grab(page, "Length 2 slider")
    frames = [without_sidebar(page)]
    for step in range(1, FRAMES):
        # Slowly at first, where a millimetre changes the most.
        page.mouse.move(x + REACH_PX * (1 - math.cos(math.pi / 2 * step / (FRAMES - 1))) + 4, y)
        page.wait_for_function(driver.ANSWERED)
        frames.append(without_sidebar(page))
    page.mouse.up()
    driver.settle(page)

    # One palette for all frames, so that the file need hold only what changes between them.
    ends = Image.new("RGB", (frames[0].width, 2 * frames[0].height))
    ends.paste(frames[0])
    ends.paste(frames[-1], (0, frames[0].height))
    palette = ends.quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    one_way_ms = [PAUSE_MS] + [FRAME_MS] * (FRAMES - 2)
    there_and_back = [*rest, *rest[-2::-1]]
    first.save(
        DOCS / "what-if.gif", save_all=True, append_images=there_and_back, duration=one_way_ms * 2, loop=0
    )


def picture_worked_example(page: Page) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in simulate(EXAMPLES["sma"].board).files().items():
            Path(folder, name).write_bytes(content)
        driver.upload(page, *sorted(Path(folder).iterdir()))
    screen(page).save(DOCS / "extract.png", optimize=True)

    driver.click(page, "tab", "Pass or fail")
    driver.enter(page, "Target", 50)
    page.set_viewport_size({"width": driver.LAPTOP["width"], "height": 846})
    driver.settle(page)
    without_sidebar(page).save(DOCS / "extract-verdict.png", optimize=True)

    page.set_viewport_size({"width": driver.LAPTOP["width"], "height": driver.LAPTOP["height"]})
    driver.click(page, "tab", "Speed and loss")
    driver.click(page, "radio", "What if")
    driver.enter(page, "Length 2", 200)
    without_sidebar(page).save(DOCS / "extract-what-if.png", optimize=True)


def screen(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def without_sidebar(page: Page) -> Image.Image:
    """From the heading down."""
    image, heading = screen(page), page.locator(".st-key-heading").bounding_box()
    assert heading
    return image.crop((int(heading["x"]) - 12, int(heading["y"]) - 6, image.width - 18, image.height))


if __name__ == "__main__":
    main()
