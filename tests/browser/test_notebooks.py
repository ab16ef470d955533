"""The notebooks in Voilà and in JupyterLab, with no host but this one."""

import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS

from .driver import ROOT, View, explorer_server


@pytest.mark.parametrize("name", [path.name for path in sorted(ROOT.glob("notebooks/*.ipynb"))])
def test_a_notebook_renders_in_voila(page, server, name):
    page.goto(f"{server.url}/voila/render/{name}")
    view = View(page).ready()
    view.press("n", "ArrowRight")
    assert f"N = {view.value('n'):.0f}," in view.caption("cost")
    assert page.locator("canvas:not([data-stamp])").count() == 0
    if name[0].isdigit():
        page.locator("mjx-container").first.wait_for()
        assert page.locator("mjx-merror").count() == 0
        solution = page.locator("details").first
        assert not solution.locator("p").is_visible()
        solution.locator("summary").click()
        assert solution.locator("p").is_visible()
        assert "$" not in "".join(page.locator(".jp-RenderedMarkdown").all_text_contents())


@pytest.mark.parametrize("host", ["server", "binder"])
def test_the_learn_tab_leads_through_the_lessons(page, request, host):
    url = request.getfixturevalue(host).url
    page.goto(url if host == "server" else f"{url}/voila/render/notebooks/dashboard.ipynb?token=test")
    page.get_by_role("tab", name="Learn").click()
    with page.expect_popup() as opened:
        page.get_by_role("link", name=LESSONS[0][1]).click()
    lesson = opened.value
    View(lesson).ready()
    lesson.get_by_role("link", name="Lesson 2").first.click()
    expect(lesson.get_by_role("heading", name=LESSONS[1][1])).to_be_visible()


def run_all(page):
    newest = page.locator(".jp-NotebookPanel").last
    newest.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()


def test_sliders_and_links_work_in_jupyterlab(page, browser, tmp_path):
    page.set_viewport_size({"width": 1600, "height": 4000})  # JupyterLab draws only the cells in sight
    with explorer_server("lab", tmp_path / "course", JUPYTER_TOKEN="test") as lab:
        page.goto(f"{lab.url}/lab/tree/dashboard.ipynb?token=test")
        run_all(page)
        view = View(page).ready()
        view.press("n", "ArrowRight")
        assert "N = 13," in view.caption("cost")
        link = page.get_by_label("Link to these settings").input_value()
        assert link.startswith(f"{lab.url}/voila/render/dashboard.ipynb?v=1&n=13")

        page.get_by_role("tab", name="Learn").click()
        page.get_by_role("link", name=LESSONS[0][1]).click()
        page.get_by_role("link", name="Lesson 2").first.click()
        page.locator(".jp-NotebookPanel").get_by_role("heading", name=LESSONS[1][1]).wait_for()
        run_all(page)
        figure = View(page, "coefficients").ready()
        figure.press("p", "ArrowRight")
        assert "(1, −3, 3, −1)/8" in figure.caption("coefficients")
        kernels = lab.kernels()
    assert kernels and not any(kernel.is_running() for kernel in kernels)
