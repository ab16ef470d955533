import io
import json
import shlex

import pypdf
import pytest

from explorer import combine, estimate, simulate
from explorer.cli import main
from explorer.teaching.course import notebook_folder
from explorer.wording.result_text import value_text

from ..reading.test_factors import crossed
from ..test_ratios import drifting_gain
from .driver import open_analyser, type_into

AMBIGUOUS = b"gross,net\n11.0,5.1\n10.0,3.0\n13.1,5.0\n12.0,3.1\n15.0,5.2\n"


@pytest.fixture
def analyser(dashboard):
    return open_analyser(dashboard)


def test_the_example_its_controls_and_its_downloads(analyser):
    analyser.try_example()
    assert "row 17" in analyser.account and "The reading in row 30 is a suspected outlier" in analyser.account
    before = analyser.pixels()
    analyser.set("exclude", "30")
    analyser.set_role("temperature [C]", "drift shape")
    assert analyser.result == "120.5 ± 1.6 µg"
    assert all(analyser.pixels()[name] != before[name] for name in ("fit", "orders"))
    assert json.loads(analyser.download("JSON")[1])["n"] == 40
    assert b"120.5" in analyser.download("Report")[1]

    analyser.upload("next.txt", b"11\n10\n13\n")  # the exclusion must not carry over
    assert analyser.result == "2 (no uncertainty)"


def test_an_ambiguous_file_offers_the_choice(analyser):
    analyser.upload("<i>two.csv", AMBIGUOUS)
    assert analyser.error.startswith("<i>two.csv: Several columns") and analyser.result == ""
    assert "11.0 · 10.0" in analyser.root.locator(".aba-file").inner_text()
    assert analyser.root.locator(".aba-asked").count() == 2
    analyser.click("net")
    assert analyser.role("net").input_value() == "reading"
    assert analyser.result.startswith("2.05")


def test_a_click_excludes_a_reading_and_the_command_repeats_it(analyser, capsys, monkeypatch):
    analyser.try_example()
    first, place = analyser.result, ("fit", "Row 6 ", "ArrowRight", "ArrowRight")
    with analyser.redrawn():
        analyser.page.mouse.click(*analyser.find(*place))
    monkeypatch.chdir(notebook_folder())
    command = analyser.root.locator("pre").first.text_content()
    assert command.endswith("--exclude 6 -p auto") and main(shlex.split(command)[1:]) == 0
    assert analyser.result in capsys.readouterr().out and command.encode() in analyser.download("Report")[1]
    with analyser.redrawn():
        analyser.page.mouse.click(*analyser.find("fit", "Row 6, excluded", *place[2:]))
    assert analyser.result == first


def test_the_header_and_the_roles_are_changed_in_the_table(analyser):
    rows = [f"{day},{k + day + 2 + k % 2 / 9},{k + day}" for day in (1, 2) for k in range(6)]
    analyser.upload("runs.csv", "\n".join(["<b>title", "7,44,45", *rows]).encode())
    analyser.root.get_by_role("button", name="Show the rows").click()
    analyser.click("Row 2 is the header")
    assert "<b>title" in analyser.root.get_by_role("dialog").inner_text()
    analyser.page.keyboard.press("Escape")
    for column, role in (("44", "reading"), ("45", "also a reading"), ("7", "run")):
        analyser.set_role(column, role)
    assert "too few to show that they agree" in analyser.account and analyser.canvas("runs").is_visible()
    assert "--value 44 --value 45 --group 7 --header-row 2" in analyser.account


def test_an_order_of_states_is_offered(analyser):
    readings = simulate(40, signal=0, sigma=0.1) + [1, -1, -1, 1] * 10
    analyser.upload("abba.txt", "\n".join(map(str, readings)).encode())
    analyser.click("ABBA")
    assert float(analyser.result.split()[0]) == pytest.approx(2, abs=0.1) and "--pattern ABBA" in analyser.account


def test_pasting_and_dropping(analyser):
    page = analyser.page
    analyser.offer_files()
    type_into(page.get_by_label("Pasted readings"), "11,5\n10,25\n13,5\n")
    analyser.click("Analyse the pasted text")
    assert analyser.result.startswith("2.25")
    transfer = page.evaluate_handle(
        "() => { const t = new DataTransfer(); t.items.add(new File(['7\\n1\\n7'], 'dropped.txt')); return t; }"
    )
    with analyser.redrawn():
        analyser.board.dispatch_event("drop", {"dataTransfer": transfer})
    assert analyser.result.startswith("6") and "dropped.txt" in analyser.account


@pytest.mark.slow
def test_twenty_megabytes_pass_under_binder_and_more_is_refused_alive(page, binder, tmp_path):
    page.goto(binder.address())
    analyser, readings = open_analyser(page), simulate(1_050_000, drift=[1000, 5])
    data = "\n".join(map("{:.15f}".format, readings)).encode()
    assert len(data) > 20 * 2**20
    (file := tmp_path / "long.txt").write_bytes(data)  # Playwright is slow to pass this much in memory
    analyser.upload(file.name, file)
    assert float(analyser.result.split()[0]) == pytest.approx(estimate(readings, "auto").difference, abs=1e-4)
    file.write_bytes(data * 2)
    analyser.upload(file.name, file)
    assert "the limit is 25 MB" in analyser.error
    analyser.upload("empty.txt", b"")
    assert "The file is empty" in analyser.error
    analyser.try_example()
    assert analyser.error == ""


def test_a_remedy_is_a_button_that_says_what_it_would_do_and_can_be_taken_back(analyser):
    analyser.try_example()
    first = analyser.result
    button = analyser.root.get_by_role("button", name="Leave out row 30 → ")
    promised = button.inner_text().partition(" → ")[2]
    with analyser.redrawn():
        button.dblclick()
    assert analyser.result == promised != first
    assert analyser.control("exclude").locator("input").input_value() == "30"
    analyser.click(f"Take it back → {first}")
    assert analyser.result == first and not analyser.root.locator(".aba-applied").count()


def test_columns_that_separate_the_results_give_a_table(analyser):
    analyser.upload("rigs.csv", crossed(rig=2, lamp=70).to_csv(index=False).encode())
    analyser.set_role("valve", "state")
    analyser.root.get_by_role("button", name="Give a result for each rig and lamp").click()
    analyser.settle()
    assert analyser.role("rig").input_value() == analyser.role("lamp").input_value() == "result by"
    assert analyser.root.locator(".aba-above tbody tr").count() == 4 and analyser.canvas("results").is_visible()
    assert analyser.download("CSV")[1].count(b"open,shut") == 4
    analyser.set_role("lamp", "not used")
    assert analyser.root.locator(".aba-above tbody tr").count() == 2


def test_several_files_a_ratio_and_a_note(analyser):
    readings = {f"day {seed}.txt": drifting_gain(seed=seed) for seed in range(3)}
    files = [
        {"name": name, "mimeType": "text/plain", "buffer": "\n".join(map(str, own)).encode()}
        for name, own in readings.items()
    ]
    with analyser.redrawn():
        analyser.root.locator("input[type=file]").set_input_files(files)
    analyser.set("ratio", "ratio A/B")
    expected = combine(estimate(own, "auto", ratio=True) for own in readings.values())
    assert analyser.result == value_text(expected) and analyser.canvas("runs").is_visible()
    analyser.set("note", "<i>lamp</i> changed")
    assert "Note: <i>lamp</i> changed" in analyser.account and b"&lt;i&gt;lamp" in analyser.download("Report")[1]


def test_a_checks_details_are_one_click_away(analyser):
    analyser.try_example()
    assert "white noise alone would favour" not in analyser.text
    analyser.root.get_by_text("The order is high enough.").click()
    assert "white noise alone would favour" in analyser.text


def test_the_report_prints_on_at_most_two_sheets(analyser, page, tmp_path):
    analyser.try_example()
    analyser.set("exclude", "6, 30")
    (file := tmp_path / "report.html").write_bytes(analyser.download("Report")[1])
    page.goto(file.as_uri())
    sheets = pypdf.PdfReader(io.BytesIO(page.pdf(format="Letter"))).pages
    assert len(sheets) <= 2 and "SHA-256" in sheets[-1].extract_text()
