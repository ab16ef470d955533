import csv
import json

import pytest

from explorer import plan, simulate, weights
from explorer.cli import main
from explorer.teaching.course import notebook_folder


def test_the_command(capsys, tmp_path):
    sheet = tmp_path / "sheet.csv"
    command = f"plan --sigma 1 --target 0.74 --target-for difference --drift 0 -1e0 0.5 --sheet {sheet} --json".split()
    assert main(command) == 0
    assert json.loads(capsys.readouterr().out)["error"] == pytest.approx(0.3622844)
    rows = list(csv.DictReader(sheet.read_text().splitlines()))
    assert list(rows[1].values()) == ["2", "1", "B", str(weights(8, 3)[1]), ""]
    assert main(command) == 2 and "exists already" in capsys.readouterr().err
    assert main(["plan", "--sigma", "1", "--target", "0.01", "--max-readings", "2"]) == 1
    assert "out of reach" in capsys.readouterr().out


def test_a_pilot_file_gives_its_unit_and_its_pace(capsys, tmp_path):
    readings = simulate(300, signal=0, noise="1/f")
    (pilot := tmp_path / "pilot.csv").write_text(
        "time [min],mass [mg],T\n" + "".join(f"{2 * i},{u},{i**0.5}\n" for i, u in enumerate(readings))
    )
    command = f"plan --pilot {pilot} --skip 2 --max-time 12000".split()
    assert main(command) == 2 and "--pilot-column, one of: mass [mg], T" in capsys.readouterr().err
    command += ["--pilot-column", "mass"]
    assert main([*command, "--json", "--report", str(tmp_path / "plan.html")]) == 0
    printed, expected = json.loads(capsys.readouterr().out), plan(pilot=readings, skip=2, max_readings=100)
    assert (printed["n"], printed["per_visit"], printed["command"]) == (
        expected.n,
        expected.per_visit,
        expected.command,
    )
    assert " mg" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert main([*command, "--interval", "60"]) == 0 and "at another pace" in capsys.readouterr().err


def test_a_run_is_no_pilot(capsys):
    assert main(["plan", "--pilot", str(notebook_folder() / "simulated-weighing.csv"), "--target", "1"]) == 2
    assert "A pilot stays in one state" in capsys.readouterr().err
