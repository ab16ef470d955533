"""Starts servers on loopback and works their pages. The benchmarks use it too."""

import contextlib
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import psutil

from explorer import Settings
from explorer.teaching.course import LESSONS

ROOT = Path(__file__).parents[2]
PANELS = ("readings", "result", "weights", "bias", "variance", "cost")
SCREEN = {"width": 1366, "height": 768}
PATIENCE = float(os.environ.get("ABA_PATIENCE", 300))  # seconds; only a failing test waits this long


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return value


class Server:
    """A command that prints its address, run with Jupyter settings of its own."""

    stop_signal = signal.SIGINT
    announcement = r"running at:\n.*?(http://127.0.0.1:\d+)"

    def __init__(self, *command, cwd=None, **environment):
        self.home = tempfile.TemporaryDirectory()
        self.notebooks = "/voila/render/{}?"
        self.log_file = Path(self.home.name, "log")
        own = {f"JUPYTER_{name}_DIR": f"{self.home.name}/{name}" for name in ("CONFIG", "DATA", "RUNTIME")}
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                command, cwd=cwd or self.home.name, env=os.environ | own | environment, stdout=log, stderr=log
            )
        try:
            self.url = wait_until(lambda: re.search(self.announcement, self.log))[1]
        except AssertionError:
            self.process.kill()
            raise AssertionError(self.log) from None

    @property
    def log(self):
        return self.log_file.read_text(encoding="utf-8")

    def kernels(self):
        children = psutil.Process(self.process.pid).children(recursive=True)
        found = []
        for child in children:
            with contextlib.suppress(psutil.Error):
                # A program that a kernel starts has the kernel's command line for a moment.
                if "ipykernel_launcher" in child.cmdline() and child.parent() not in found:
                    found.append(child)
        return found

    def wait_for_kernel_starts(self, count):
        """Wait until the server has logged so many kernels as started. Their processes exist a little earlier."""
        wait_until(lambda: self.log.count("Kernel started") >= count)

    def address(self, notebook="dashboard.ipynb", query=""):
        return self.url + self.notebooks.format(notebook) + query

    def kernel_of(self, page):
        kernel_id = json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]
        for kernel in self.kernels():
            with contextlib.suppress(psutil.Error):
                if kernel_id in " ".join(kernel.cmdline()):
                    return kernel
        raise AssertionError("that page has no kernel")

    def stop(self):
        self.process.send_signal(self.stop_signal)
        try:
            return self.process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            raise AssertionError(f"The server did not stop:\n{self.log[-4000:]}") from None
        finally:
            self.process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        self.home.cleanup()


def explorer_server(*arguments, port=None, **options):
    port = str(port or free_port())
    return Server(sys.executable, "-m", "explorer", *arguments, "--port", port, "--no-browser", **options)


def binder_server(application="jupyterlab"):
    """A copy of the notebooks, served as Binder serves them: by jupyter-server, under a URL prefix, with a token."""
    server = Server(
        *(sys.executable, "-m", application, "--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={free_port()}"),
        *("--ServerApp.base_url=/user/visitor/", "--IdentityProvider.token=test", "--ServerApp.answer_yes=True"),
        "--LabApp.news_url=None",
    )
    server.folder = shutil.copytree(ROOT / "notebooks", Path(server.home.name, "notebooks"))
    server.stop_signal = signal.SIGTERM  # outside a terminal, jupyter-server may never see an interrupt
    server.url += "/user/visitor"
    server.notebooks = "/voila/render/notebooks/{}?token=test&"
    return server


def voila_server(folder):
    """A plain Voilà, with none of our settings."""
    server = Server(
        sys.executable, "-m", "voila", folder, "--no-browser", "--Voila.ip=127.0.0.1", f"--port={free_port()}"
    )
    server.stop_signal = signal.SIGTERM  # a job in the background ignores interrupts
    return server


def write_notebook(path, *code):
    nbformat.write(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, code))), path)


def wait_for_exit(page, kernels):
    """Waiting through the browser lets it finish closing its pages."""
    wait_until(lambda: page.wait_for_timeout(100) or not any(kernel.is_running() for kernel in kernels))


def skip_time_until(page, locator):
    """Put the page's clock forward a second at a time until `locator` is visible. Needs `page.clock.install()`."""

    def is_visible_a_second_later():
        page.clock.fast_forward(1000)
        return locator.is_visible()

    wait_until(is_visible_a_second_later)


def resize(page, size):
    """Resize the window and wait for the next frame, in which its boards notice and become busy."""
    page.set_viewport_size(size)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def chromium_path():
    return os.environ.get("ABA_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")


def launch(playwright):
    # Only loopback resolves, so every page is seen as an offline machine would see it.
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(
        executable_path=chromium_path(), args=[offline, "--disable-quic", "--disable-gpu"]
    )


def type_into(field, text):
    """Click a box, and type over what it holds."""
    field.click()
    keyboard = field.page.keyboard
    keyboard.press("ControlOrMeta+a")
    keyboard.press("Backspace")
    keyboard.type(text)


def choose(select, label):
    """Open a list with a click, and go to an option with the arrow keys."""
    labels = [text.replace("\xa0", " ") for text in select.locator("option").all_text_contents()]
    select.click()
    for key in ("Home", *["ArrowDown"] * labels.index(label), "Enter"):
        select.page.keyboard.press(key)


class View:
    """One view on a page, found by one of its panels."""

    def __init__(self, page, panel="variance", root=None):
        self.page = page
        self.root = root or page.locator(f".aba-view:has([data-panel={panel}])").first
        self.board = self.root.locator(".aba-board")

    def ready(self):
        self.root.locator("canvas[data-stamp]:visible").last.wait_for()
        return self.settle()

    def settle(self):
        """Wait until the kernel has dealt with all that was done in this view, and the answer is painted."""
        is_settled = "b => b.ariaBusy === 'false'"
        self.page.wait_for_function(is_settled, arg=self.board.element_handle(), polling=20)
        return self

    @contextlib.contextmanager
    def redrawn(self):
        before = self.settle().board.get_attribute("data-painted")
        yield
        self.root.locator(f".aba-board:not([data-painted='{before}'])").wait_for()
        self.settle()

    def control(self, name):
        return self.root.locator(f".aba-control-{name}")

    def unfold(self):
        while (closed := self.root.locator(".aba-fold [aria-expanded=false]")).count():
            closed.first.click()

    def enter(self, name, value):
        """With the mouse and real keys, as a person would. Playwright's `fill` works where typing does not."""
        control = self.control(name)
        if not control.is_visible():
            self.unfold()
        if control.locator("select").count():
            choose(control.locator("select"), str(value))
        elif isinstance(value, bool):
            if control.locator("input").is_checked() != value:
                control.locator("input").click()
        else:
            type_into(control.locator("input[type=text]"), str(value))
            self.page.keyboard.press("Enter")

    def set(self, name, value):
        with self.redrawn():
            self.enter(name, value)

    def press(self, name, key):
        with self.redrawn():
            self.control(name).locator("[type=range]").press(key)

    def click(self, label):
        with self.redrawn():
            self.root.get_by_role("button", name=label, exact=True).click()

    def value(self, name):
        return float(self.control(name).locator("[type=text]").input_value().replace("−", "-"))

    def caption(self, panel):
        """The full one, which the explorer shows only when the panel is enlarged."""
        return self.root.locator(f"[data-panel={panel}] .aba-account").text_content()

    def said(self, panel):
        """What is in sight under the panel."""
        return self.root.locator(f"[data-panel={panel}] figcaption").inner_text().strip()

    def open_menu(self, panel):
        figure = self.root.locator(f"[data-panel={panel}]")
        figure.get_by_role("button", name="Enlarge or save").click()
        return figure

    def enlarge(self, panel):
        with self.redrawn():
            self.open_menu(panel).get_by_role("button", name="Enlarge", exact=True).click()

    def pixels(self):
        return self.root.locator("canvas:visible").evaluate_all(
            "all => Object.fromEntries(all.map(c => [c.closest('figure').dataset.panel, c.toDataURL()]))"
        )

    @property
    def question(self):
        return self.root.locator(".aba-prediction")

    def predict(self, answer):
        if self.question.get_by_role("textbox").count():
            type_into(self.question.get_by_role("textbox"), answer)
        else:
            self.question.get_by_label(answer, exact=True).check()
        self.question.get_by_role("button", name="Commit").click()

    def be_told(self):
        """Commit to a wrong or right guess, whichever comes first, and ask for the answer."""
        boxes = self.question.get_by_role("textbox")
        self.predict("1" if boxes.count() else self.question.locator("label").first.text_content())
        self.question.get_by_role("button", name="Just tell me").click()
        self.settle()

    def ask_again(self):
        """Take back the answer, which also returns the controls to where they started."""
        self.question.get_by_role("button", name="Ask again").click()
        self.settle()

    def role(self, column):
        return self.root.get_by_label(f"Role of {column}", exact=True)

    def set_role(self, column, role):
        with self.redrawn():
            choose(self.role(column), role)

    def canvas(self, panel):
        return self.root.locator(f"[data-panel={panel}] canvas")

    def tip(self, panel):
        return self.root.locator(f"[data-panel={panel}] .aba-tip")

    def find(self, panel, text, *keys):
        """Where on the screen the spot is that `keys` lead to from the first, whose tip must hold `text`."""
        for key in ("Home", *keys):
            self.canvas(panel).press(key)
        self.tip(panel).get_by_text(text).wait_for()
        box = self.root.locator(f"[data-panel={panel}] .aba-ring").bounding_box()
        self.canvas(panel).blur()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    @property
    def settings(self):
        link = self.settle().root.get_by_label("Link to these settings").input_value()
        return Settings.from_query(link.partition("?")[2])

    def download(self, label, panel=None):
        scope = self.open_menu(panel) if panel else self.root
        with self.page.expect_download() as download:
            scope.get_by_role("button", name=label).click()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    @property
    def headline(self):
        return self.root.locator(".aba-headline strong").all_inner_texts()

    @property
    def answer(self):
        return "".join(self.root.locator(".aba-statement").all_text_contents())

    @property
    def result(self):
        """The value at the end of the answer."""
        return "".join(self.root.locator(".aba-statement strong").all_text_contents())

    @property
    def account(self):
        """All that the board says, even in its folds."""
        return self.board.text_content()

    @property
    def why(self):
        return self.root.locator(".aba-why").text_content()

    @property
    def error(self):
        return self.root.locator(".aba-board .aba-error").text_content()

    @property
    def text(self):
        return self.board.inner_text()

    def choose_file(self, name, data):
        file = {"name": name, "mimeType": "text/plain", "buffer": data}
        self.root.locator("input[type=file]").set_input_files(data if isinstance(data, Path) else file)

    def offer_files(self):
        """The drop zone is folded away once there is a result."""
        fold = self.root.get_by_role("button", name="Another file", expanded=False)
        if fold.is_visible():
            fold.click()

    def try_example(self):
        self.offer_files()
        self.click("Try the simulated example")

    def upload(self, name, data):
        with self.redrawn():
            self.choose_file(name, data)


def open_lesson(page, server, number):
    """Its last figure is the explorer, so when that is drawn, they all are."""
    page.goto(server.address(LESSONS[number - 1][0]))
    View(page).ready()


def wait_for_formulas(page):
    """Wait until MathJax has typeset all of a notebook's text."""
    page.wait_for_function(
        "![...document.querySelectorAll('.jp-RenderedMarkdown')].some(e => e.textContent.includes('$'))"
    )


def run_all_cells(page, notebook):
    """In JupyterLab or Notebook, which drop the command while they are still setting a notebook up."""

    def has_started():
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        return notebook.locator(".jp-InputPrompt", has_text=re.compile(r"[*\d]")).count()

    notebook.locator(".jp-Toolbar-kernelName", has_text="Python 3").wait_for()
    notebook.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for(state="attached")
    wait_until(has_started)


def check_keys_stay_in_the_view(page, view):
    """Single keys are a notebook's commands too: b adds a cell, and the arrows go from cell to cell."""

    def last_cell():
        """By its number, since a notebook takes the cells that are out of sight off the page."""
        return page.locator(".jp-Cell").evaluate_all("all => Math.max(...all.map(c => c.dataset.windowedListIndex))")

    last, start = last_cell(), view.value("n")
    view.control("n").locator("[type=text]").click()
    page.keyboard.press("Shift+Tab")
    with view.redrawn():
        for key in ("b", "ArrowUp", "ArrowUp", "ArrowLeft"):
            page.keyboard.press(key)
    assert view.value("n") == start + 1
    view.canvas("weights").click(position={"x": 5, "y": 5})
    for key in ("b", "Home", "ArrowRight"):
        page.keyboard.press(key)
    view.tip("weights").get_by_text("Weight 2 ").wait_for()
    view.enlarge("weights")
    with view.redrawn():
        for key in ("b", "Escape"):
            page.keyboard.press(key)
    assert last_cell() == last
    for key in ("Escape", "b"):  # back to the notebook
        page.keyboard.press(key)
    wait_until(lambda: last_cell() == last + 1)


def open_analyser(page):
    page.get_by_role("tab", name="Analyse").click()
    page.get_by_text("Your file", exact=True).wait_for()
    return View(page, "fit").settle()
