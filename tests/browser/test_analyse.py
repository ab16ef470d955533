import json

import pytest

from explorer import estimate, simulate

from .driver import open_analyser

AMBIGUOUS = b"gross,net\n11.0,5.1\n10.0,3.0\n13.1,5.0\n12.0,3.1\n15.0,5.2\n"


@pytest.fixture
def analyser(dashboard):
    return open_analyser(dashboard)


def test_the_example_its_controls_and_its_downloads(analyser):
    analyser.click("Try the simulated example")
    assert "row 17" in analyser.text and "Suspected outliers: the readings in row 30" in analyser.text
    before = analyser.pixels()
    analyser.set("exclude", "30")
    analyser.set("drift_column", "temperature [C]")
    assert analyser.headline[0] == "120.5 ± 1.6 µg"
    assert all(analyser.pixels()[name] != before[name] for name in ("fit", "residuals", "orders"))
    assert json.loads(analyser.download("Result (JSON)")[1])["n"] == 40
    assert b"120.5" in analyser.download("Report (HTML)")[1]

    analyser.upload("next.txt", b"11\n10\n13\n")  # the exclusion must not carry over
    assert analyser.headline[0] == "2 (no uncertainty)"


def test_an_ambiguous_file_offers_the_choice(analyser):
    analyser.upload("<i>two.csv", AMBIGUOUS)
    assert analyser.error.startswith("<i>two.csv: Several columns") and analyser.headline == []
    analyser.click("net")
    assert analyser.headline[0].startswith("2.05")


def test_pasting_and_dropping(analyser):
    page = analyser.page
    page.get_by_label("Pasted readings").fill("11,5\n10,25\n13,5\n")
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
