"""How often lesson 1 stalls in JupyterLab. A lost message is a race, which one load in a test seldom meets.

`python -m benchmarks.stalls [LOADS]`, with the Python of the environment to try; `make stalls` uses Binder's versions.
"""

import sys
from importlib.metadata import version

from playwright import sync_api

from explorer.teaching.course import LESSONS
from tests.browser import driver

TALL = {"width": 1500, "height": 12000}  # a notebook draws only the cells in sight
PATIENCE = 40  # seconds for each step, after which a load counts as stalled
ALL_DONE = """() => {
    const prompts = [...document.querySelectorAll(".jp-CodeCell .jp-InputPrompt")];
    const boards = [...document.querySelectorAll(".aba-board")];
    return prompts.every((prompt) => /\\d/.test(prompt.textContent))
        && boards.length && boards.every((board) => board.ariaBusy === "false");
}"""


def stalls(page) -> bool:
    """Run all cells, wait for every view, and move N in the explorer at the end."""
    driver.run_all_cells(page, page.locator(".jp-NotebookPanel"))
    page.set_default_timeout(1000 * PATIENCE)
    try:
        view = driver.View(page).ready()
        page.wait_for_function(ALL_DONE, polling=100)
        before = view.pixels()
        view.press("n", "ArrowRight")
    except sync_api.TimeoutError:
        return True
    return view.pixels() == before


def main(loads: int = 60) -> int:
    stalled = 0
    with sync_api.sync_playwright() as playwright, driver.binder_server() as server:
        browser = driver.launch(playwright)
        for load in range(1, loads + 1):
            with browser.new_page(viewport=TALL) as page:
                page.goto(f"{server.url}/lab/tree/notebooks/{LESSONS[0][0]}?token=test&reset")
                stalled += stalls(page)
                sessions, token = f"{server.url}/api/sessions", {"Authorization": "token test"}
                for session in page.request.get(sessions, headers=token).json():  # the next load gets a new kernel
                    page.request.delete(f"{sessions}/{session['id']}", headers=token)
            print(f"{stalled} of {load} loads stalled", flush=True)
    print(f"with JupyterLab {version('jupyterlab')} and ipykernel {version('ipykernel')}")
    return stalled


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])) > 0)
