import json
import shlex

import pytest

from explorer import combine, estimate, simulate
from explorer.cli import main
from explorer.teaching.course import notebook_folder
from explorer.wording.results import value_text

from ..reading.test_factors import crossed
from ..test_ratios import drifting_gain
from .driver import open_analyser, type_into

AMBIGUOUS = b"gross,net\n11.0,5.1\n10.0,3.0\n13.1,5.0\n12.0,3.1\n15.0,5.2\n"


@pytest.fixture
def analyser(dashboard):
    return open_analyser(dashboard)


def test_the_example_its_controls_and_its_downloads(analyser):
    analyser.click("Try the simulated example")
    assert "row 17" in analyser.text and "The reading in row 30 is a suspected outlier" in analyser.text
    before = analyser.pixels()
    analyser.set("exclude", "30")
    analyser.set_role("temperature [C]", "drift shape")
    assert analyser.headline[0] == "120.5 ± 1.6 µg"
    assert all(analyser.pixels()[name] != before[name] for name in ("fit", "residuals", "orders"))
    assert json.loads(analyser.download("Result (JSON)")[1])["n"] == 40
    assert b"120.5" in analyser.download("Report (HTML)")[1]

    analyser.upload("next.txt", b"11\n10\n13\n")  # the exclusion must not carry over
    assert analyser.headline[0] == "2 (no uncertainty)"


def test_an_ambiguous_file_offers_the_choice(analyser):
    analyser.upload("<i>two.csv", AMBIGUOUS)
    assert analyser.error.startswith("<i>two.csv: Several columns") and analyser.headline == []
    assert (
        "15.0" in analyser.root.locator(".aba-file").inner_text() and analyser.root.locator(".aba-asked").count() == 2
    )
    analyser.click("net")
    assert analyser.role("net").input_value() == "reading"
    assert analyser.headline[0].startswith("2.05")


def test_a_click_excludes_a_reading_and_the_command_repeats_it(analyser, capsys, monkeypatch):
    analyser.click("Try the simulated example")
    first, place = analyser.headline, ("fit", "Row 6 ", "ArrowRight", "ArrowRight")
    with analyser.redrawn():
        analyser.page.mouse.click(*analyser.find(*place))
    monkeypatch.chdir(notebook_folder())
    command = analyser.root.locator("pre").first.inner_text()
    assert command.endswith("--exclude 6") and main(shlex.split(command)[1:]) == 0
    assert analyser.headline[0] in capsys.readouterr().out and command.encode() in analyser.download("Report")[1]
    with analyser.redrawn():
        analyser.page.mouse.click(*analyser.find("fit", "Row 6, excluded", *place[2:]))
    assert analyser.headline == first


def test_the_header_and_the_roles_are_changed_in_the_table(analyser):
    rows = [f"{day},{k + day + 2 + k % 2 / 9},{k + day}" for day in (1, 2) for k in range(6)]
    analyser.upload("runs.csv", "\n".join(["<b>title", "7,44,45", *rows]).encode())
    analyser.click("Row 2 is the header")
    for column, role in (("44", "reading"), ("45", "also a reading"), ("7", "run")):
        analyser.set_role(column, role)
    assert "too few to show that they agree" in analyser.text and analyser.canvas("runs").is_visible()
    assert "--value 44 --value 45 --group 7 --header-row 2" in analyser.text
    assert "<b>title" in analyser.root.locator(".aba-file").inner_text()


def test_an_order_of_states_is_offered(analyser):
    readings = simulate(40, signal=0, sigma=0.1) + [1, -1, -1, 1] * 10
    analyser.upload("abba.txt", "\n".join(map(str, readings)).encode())
    analyser.click("ABBA")
    assert float(analyser.headline[0].split()[0]) == pytest.approx(2, abs=0.1) and "--pattern ABBA" in analyser.text


def test_pasting_and_dropping(analyser):
    page = analyser.page
    type_into(page.get_by_label("Pasted readings"), "11,5\n10,25\n13,5\n")
    analyser.click("Analyse the pasted text")
    assert analyser.headline[0].startswith("2.25")
    transfer = page.evaluate_handle(
        "() => { const t = new DataTransfer(); t.items.add(new File(['7\\n1\\n7'], 'dropped.txt')); return t; }"
    )
    with analyser.redrawn():
        analyser.board.dispatch_event("drop", {"dataTransfer": transfer})
    assert analyser.headline[0].startswith("6") and "dropped.txt" in analyser.text


def test_twenty_megabytes_pass_under_binder_and_more_is_refused_alive(page, binder, tmp_path):
    page.goto(binder.address())
    analyser, readings = open_analyser(page), simulate(1_050_000, drift=[1000, 5])
    data = "\n".join(map("{:.15f}".format, readings)).encode()
    assert len(data) > 20 * 2**20
    (file := tmp_path / "long.txt").write_bytes(data)  # Playwright is slow to pass this much in memory
    analyser.upload(file.name, file)
    assert float(analyser.headline[0].split()[0]) == pytest.approx(estimate(readings).difference, abs=1e-4)
    file.write_bytes(data * 2)
    analyser.upload(file.name, file)
    assert "the limit is 25 MB" in analyser.error
    analyser.upload("empty.txt", b"")
    assert "The file is empty" in analyser.error
    analyser.click("Try the simulated example")
    assert analyser.error == ""


def test_a_remedy_is_a_button_that_says_what_it_would_do_and_can_be_taken_back(analyser):
    analyser.click("Try the simulated example")
    first = analyser.headline[0]
    button = analyser.root.get_by_role("button", name="Leave out row 30 → ")
    promised = button.inner_text().partition(" → ")[2]
    with analyser.redrawn():
        button.dblclick()
    assert analyser.headline[0] == promised != first
    assert analyser.control("exclude").locator("input").input_value() == "30"
    analyser.click(f"Take it back → {first}")
    assert analyser.headline[0] == first and not analyser.root.locator(".aba-applied").count()


def test_columns_that_separate_the_results_give_a_table(analyser):
    analyser.upload("rigs.csv", crossed(rig=2, lamp=70).to_csv(index=False).encode())
    analyser.set_role("valve", "state")
    analyser.root.get_by_role("button", name="Give a result for each rig and lamp").click()
    analyser.settle()
    assert analyser.role("rig").input_value() == analyser.role("lamp").input_value() == "result by"
    assert analyser.root.locator(".aba-above tbody tr").count() == 4 and analyser.canvas("results").is_visible()
    assert analyser.download("Table (CSV)")[1].count(b"open,shut") == 4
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
    expected = combine(estimate(own, ratio=True) for own in readings.values())
    assert analyser.headline[0] == value_text(expected) and analyser.canvas("runs").is_visible()
    analyser.set("note", "<i>lamp</i> changed")
    assert "Note: <i>lamp</i> changed" in analyser.text and b"&lt;i&gt;lamp" in analyser.download("Report")[1]
