"""The notebooks in Voilà and in JupyterLab, with no host but this one."""

import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS

from .driver import (
    View,
    check_keys_stay_in_the_view,
    explorer_server,
    run_all_cells,
    wait_for_exit,
    wait_for_formulas,
    wait_until,
)

pytestmark = pytest.mark.slow

# The mean red of the axis label at the bottom of a plot.
INK = """canvas => {
    const { data } = canvas.getContext("2d").getImageData(0, canvas.height - 16, canvas.width, 16);
    const reds = data.filter((_, i) => i % 4 === 0 && data[i + 3] > 200);
    return reds.reduce((a, b) => a + b, 0) / reds.length;
}"""


def check_lesson(page):
    view = View(page).ready()
    view.press("n", "ArrowRight")
    assert f"N = {view.value('n'):.0f}," in view.caption("cost")
    expect(page.locator("figure:not([inert]) canvas:not([data-stamp]):visible")).to_have_count(0)
    wait_for_formulas(page)
    assert page.locator("mjx-container").count() and not page.locator("mjx-merror").count()
    for fold in page.locator(".jp-RenderedMarkdown details:visible").all():
        assert not fold.locator("p").first.is_visible()
        fold.locator("summary").click()
        assert fold.locator("p").first.is_visible()


def check_the_exercises_in_code_are_left_out(page):
    assert not page.get_by_role("heading", name="In code").count() and not page.locator(".jp-RenderedImage").count()


def test_a_walk_through_the_course_needs_no_other_host_and_leaves_one_kernel(page, host):
    answered, asked = [], []
    page.on("request", lambda request: asked.append(request))
    page.on("response", lambda response: answered.append(response))
    page.goto(host.address())
    page.get_by_role("tab", name="Learn").click()
    left = []
    for name, title, _ in LESSONS:
        left.append(host.kernel_of(page))
        page.locator(f"a[href$='{name}']:visible").first.click()
        expect(page).to_have_title(title)
        check_lesson(page)
        check_the_exercises_in_code_are_left_out(page)
    wait_for_exit(page, left)
    assert page.context.pages == [page] and host.kernel_of(page).is_running()
    assert not [response.url for response in answered if response.status == 403]
    # The page's own policy stops Voilà's icon font before it is fetched.
    assert {request.failure for request in asked if not request.url.startswith((host.url, "blob:"))} <= {"csp"}


def test_the_explorer_notebook_renders(page, server):
    page.goto(server.address("explorer.ipynb"))
    assert View(page).ready().value("n") == 12


def run_all(page, name):
    tab = page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text=name)
    tab.click()
    run_all_cells(page, page.locator(f"#{tab.get_attribute('data-id')}"))


def test_sliders_and_links_work_in_jupyterlab(page, browser, tmp_path):
    page.set_viewport_size({"width": 1600, "height": 4000})  # JupyterLab draws only the cells in sight
    with explorer_server("lab", tmp_path / "course", JUPYTER_TOKEN="test") as lab:
        page.goto(f"{lab.url}/lab/tree/dashboard.ipynb?token=test")
        run_all(page, "dashboard")
        view = View(page).ready()
        check_keys_stay_in_the_view(page, view)
        assert "N = 13," in view.caption("cost")
        assert view.canvas("cost").evaluate(INK) < 100
        page.get_by_role("menuitem", name="Settings", exact=True).click()
        for item in ("Theme", "JupyterLab Dark"):
            page.locator(".lm-Menu").get_by_text(item, exact=True).click()
        wait_until(lambda: view.canvas("cost").evaluate(INK) > 180)
        link = page.get_by_label("Link to these settings").input_value()
        assert link.startswith(f"{lab.url}/voila/render/dashboard.ipynb?v=2&n=13")

        page.get_by_role("tab", name="Learn").click()
        page.get_by_role("link", name=LESSONS[0][1]).click()
        page.get_by_role("link", name="Lesson 2").first.click()
        page.locator(".jp-NotebookPanel").get_by_role("heading", name=LESSONS[1][1]).wait_for()
        explanation = page.locator(".aba-after-2\\.1 p")
        expect(explanation).to_be_visible()  # until it is run, a notebook shows all its text
        run_all(page, LESSONS[1][0])
        figure = View(page, "window").ready()
        figure.press("window", "ArrowRight")
        assert "starts on a B" in figure.caption("filtered")
        expect(explanation).to_be_hidden()
        figure.predict("−3")
        expect(explanation).to_be_visible()
        kernels = lab.kernels()
    assert kernels and not any(kernel.is_running() for kernel in kernels)


def test_the_papers_page_shows_its_code(page, host):
    page.goto(host.address("paper.ipynb"))
    View(page).ready()
    assert page.get_by_text("V = W @ A").count() and page.get_by_text("The filtered estimate is 1.").count()
    assert page.locator(".jp-RenderedImage").count() == 5
