import csv
import json

import pytest

from explorer import weights
from explorer.cli import main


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
