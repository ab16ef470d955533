"""The page paints what matplotlib draws."""

import base64
import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from explorer.plotting.canvas import export
from explorer.widgets.explore import PANELS

from ..plotting.results import explorer_results
from .driver import ROOT, View, write_notebook


def on_white(png, size):
    image = Image.open(io.BytesIO(png)).convert("RGBA")
    image = image.resize((size[0], round(image.height * size[0] / image.width)), Image.LANCZOS).crop((0, 0, *size))
    return np.asarray(Image.alpha_composite(Image.new("RGBA", size, "white"), image).convert("RGB"), float)


def stray_ink(one, other):
    """The share of one picture's ink that has none within two pixels in the other."""
    near = ndimage.minimum_filter(other, (5, 5, 1))
    return ((near - one).max(axis=2) > 110).sum() / (one.min(axis=2) < 145).sum()


@pytest.mark.parametrize("query", ["", "n=31&p=5&noise=1/f&lost=4&outliers=9:3&cycle=2,11", "n=200&p=0&sigma=0"])
@pytest.mark.slow
def test_the_page_and_the_saved_figure_agree(page, server, query):
    page.set_viewport_size({"width": 1366, "height": 700})  # where the page's text is 12 px, as in a saved figure
    page.goto(f"{server.url}/?{query}")
    view = View(page).ready()
    page.add_style_tag(content=".aba-view { --font: 'DejaVu Sans' !important; }")  # which saved figures have
    page.evaluate("dispatchEvent(new Event('resize'))")
    for key in ("ArrowLeft", "ArrowRight"):  # so that the lines have moved since they were first drawn
        view.press("n", key)
    results = explorer_results(view.settings)
    for name, address in view.pixels().items():
        size = tuple(view.canvas(name).evaluate("c => [c.width, c.height]"))
        painted = on_white(base64.b64decode(address.split(",")[1]), size)
        saved = on_white(export(PANELS[name].plot, size, results[name], "png"), size)
        assert max(stray_ink(painted, saved), stray_ink(saved, painted)) < 0.01, name
        assert stray_ink(painted, np.roll(saved, 6, axis=0)) > 0.05, name


@pytest.mark.slow
def test_without_a_kernel_a_view_leaves_a_still_picture(page, tmp_path):
    write_notebook(tmp_path / "still.ipynb", "from explorer.widgets import ExplorerView\nExplorerView(n=9)")
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", tmp_path / "still.ipynb"]
    subprocess.run(command, check=True, capture_output=True, cwd=ROOT)
    page.goto((tmp_path / "still.html").as_uri())
    picture = page.get_by_alt_text("A still picture")
    assert picture.is_visible() and picture.evaluate("i => i.naturalWidth") > 1000
