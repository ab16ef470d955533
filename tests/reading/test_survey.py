"""The reader on ordinary files, and on each kind that it once misread."""

import datetime

import numpy as np
import openpyxl
import pytest
from odf import opendocument
from odf import table as ods
from odf import text as odf_text

from explorer import estimate, simulate
from explorer.analysis import FitOptions, Source, analyse, summary
from explorer.reading import AmbiguousFileError, ReadOptions

from ..found import found
from . import factor_survey, survey
from .test_guesses import table
from .test_reading import MINUTES, VALUES, assert_result, read, rows
from .test_workbook import saved, xlsx

NOISE = simulate(24, signal=0, drift=[5, 1], sigma=0.01, seed=3).round(4)


def compare(text, *pair, **options):
    return analyse(Source("test", text.encode()), ReadOptions(**options), FitOptions(p=2, pair=pair))


@pytest.mark.parametrize("is_told", [True, False])
@pytest.mark.slow
def test_the_survey(is_told):
    shares = survey.shares(400, 0, is_told)
    assert set(shares) <= {"right", "right after a question", "needless warning"}
    assert shares["needless warning"] <= 0.03 and shares["right"] > (0.97 if is_told else 0.7)


@pytest.mark.parametrize("is_told", [True, False])
@pytest.mark.parametrize("is_grouped", [False, True])
@pytest.mark.slow
def test_the_survey_of_several_columns_of_labels(is_told, is_grouped):
    shares = factor_survey.shares(600, 0, is_told, is_grouped)
    assert not {"silently wrong", "refused", "needless question"} & set(shares)
    assert shares["a column is missed"] < 0.01
    assert shares["needless warning"] <= 0.03


def test_a_pair_names_the_column_that_holds_it():
    gases = np.resize(["Ar", "Ar", "He", "He"], 24)
    text = table("state,gas,reading", np.resize(["x", "y"], 24), gases, NOISE + (gases == "He"))
    assert compare(text, "he", "Ar").result.difference == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("weight", ["1 g", "900 mg", "2 kg"]),
        ("unit", ["U1", "U2", "U3"]),
        ("ms", [1500, 2700]),
        ("time", ["1 s", "2 min", "3 h"]),
        ("seconds", ["1,002", "998"]),
    ],
)
def test_an_unused_column_causes_no_refusal(name, cells):
    text = table(f"stamp;state;reading;{name}", [f"09:{m:02}:00" for m in range(13)], "AB" * 6 + "A", VALUES)
    lines = [line.replace(",", ";") for line in text.splitlines()]
    text = "\n".join([lines[0], *map("{};{}".format, lines[1:], np.resize(cells, 13))])
    assert_result(read(text, state="state", value=("reading",)))


def test_near_labels_are_merged_only_if_they_are_measured_and_the_readings_agree():
    rng = np.random.default_rng(0)
    currents = np.resize([1, -1], 24) + rng.choice([-0.002, 0.001, 0.003], 24)
    text = table("I,reading", currents.round(3), NOISE + np.sign(currents))
    merged = read(text, state="I")
    assert merged.result.pair == ("1", "-1") and found(merged, "merged-labels").figures["kind"] == "levels"
    assert len(read(text, state="I", labels="as-written").result.levels) == 6
    assert len(compare(text, "1.003", "0.998").result.levels) == 6
    telling = table("I,reading", currents.round(3), NOISE + 100 * currents)
    assert len(read(telling, state="I").result.levels) == 6
    assert len(read(telling, state="I", labels="merged").result.levels) == 2
    for stations in ([101, 102, 201, 202], [1.1, 1.2, 7.5]):
        assert len(read(table("site,reading", np.resize(stations, 24), NOISE)).result.levels) == len(stations)


@pytest.mark.parametrize("labels", [("1.1", "1.10", "2"), ("M", "m", "x"), ("S", "s")])
def test_spellings_that_the_readings_tell_apart_stay_apart(labels):
    analysis = read(table("state,reading", np.resize(labels, 24), NOISE + np.arange(24) % len(labels)))
    assert analysis.result.pair == labels[:2] and analysis.result.difference == pytest.approx(-1, abs=0.02)


def test_a_column_of_mostly_single_labels_is_offered():
    points = [50 if i % 4 == 0 else i for i in range(13)]
    with pytest.raises(AmbiguousFileError, match="one of: point"):
        read(table("point,reading", points, NOISE[:13]))


def test_the_result_says_which_of_several_states_it_compared():
    text = table("state,reading", np.resize(list("xyz"), 24), NOISE)
    assert "State A is x and state B is y." in summary.summarise(read(text)).answer[0]
    assert "from the file's 3 states" in summary.summarise(read(text)).compared and not read(text).warnings
    assert "3 states" not in summary.summarise(compare(text, "x", "z")).compared


def test_a_state_column_with_one_label_is_pointed_out_unless_the_readings_alternate():
    assert read(table("mode,reading", ["DC"] * 13, VALUES)).warnings == []
    assert read(table("state,reading", ["A"] * 24, NOISE)).findings[0].kind == "lone-state"


@pytest.mark.parametrize(
    "text",
    [
        rows("{s},{v}", "probe,mass\n"),
        rows("{s},{v},{i}", "Run 7\nPROBE,mass,#\n"),
        rows("{i},{s},{v},12,0", "LOG,a,b\nRECORD,load,reading,Batt,Flag\nRN,code,g,Volts,\n,,Avg,Min,Max\n"),
        rows("  {k} {v} 0.009\t60\t0.6", "state reading sd\tn\ttilt\n"),
        rows("{v}\t", "reading\tremark\n"),
        rows("{v}", "", f"{VALUES.mean():.6f}\n{VALUES.std(ddof=1):.6f}\n"),
        rows("{i};{c}", "n;mass\n", f";{VALUES.mean():.7f}\n".replace(".", ",")),
        "".join(f"{2000 + v:,.4f}\n" for v in VALUES),
    ],
)
def test_headers_footers_and_delimiters(text):
    assert_result(read(text))


def test_a_last_reading_that_happens_to_be_the_mean_stays():
    assert read("\n".join(["1.0", "3.0"] * 4 + ["2.0"])).result.n == 9


def test_the_user_can_name_the_delimiter():
    assert_result(read(rows("{s}:{v}", "state:reading\n"), delimiter=":"))
    assert_result(read(rows("{k},{x:.0f}"), delimiter="comma"), VALUES.round())
    assert_result(read(rows("{v} ;"), delimiter="space"))
    with pytest.raises(ValueError, match="--delimiter must be one character, or one of comma"):
        read(rows("{v}"), delimiter="commas")


@pytest.mark.parametrize("overload", [4.95e37, -9.9e35, 1e34])
def test_an_averaged_overload_is_left_out_but_huge_readings_are_not(overload):
    assert_result(read("\n".join(map(str, [*VALUES[:4], overload, *VALUES[5:]]))), exclude=[4])
    assert_result(read("\n".join(map(str, VALUES * overload / 10))), VALUES * overload / 10)


def test_a_clock_past_midnight_in_the_calendar_of_1904():
    book = xlsx([["time", "reading"], *zip(((1400 + m) / 1440 for m in MINUTES), VALUES, strict=True)])
    book.epoch = datetime.datetime(1904, 1, 1)
    for (cell,) in book.active["A2:A14"]:
        cell.number_format = "hh:mm:ss"
    assert_result(read(saved(book)), times=MINUTES)


def test_a_merged_label_holds_for_its_rows_but_a_merged_reading_counts_once():
    book = openpyxl.Workbook()
    for row in [["state", "n", "reading"], *zip(np.resize(list("AABB"), 24), range(24), NOISE, strict=True)]:
        book.active.append(list(row))
    for top in range(2, 26, 2):
        book.active.merge_cells(f"A{top}:A{top + 1}")
    assert_result(read(saved(book)), NOISE, pattern="AABB")
    book.active.merge_cells("C4:C5")
    assert_result(read(saved(book)), NOISE, pattern="AABB", exclude=[3])


def test_an_ods_with_merged_labels_and_hours_past_24():
    document, sheet = opendocument.OpenDocumentSpreadsheet(), ods.Table(name="run")
    for i, reading in enumerate(NOISE):
        sheet.addElement(line := ods.TableRow())
        line.addElement(ods.TableCell(valuetype="time", timevalue=f"PT{2 * i:02}H{i % 3}0M00S"))
        label = ods.TableCell(valuetype="string", numberrowsspanned=2)
        label.addElement(odf_text.P(text="AB"[i // 2 % 2]))
        line.addElement(ods.CoveredTableCell() if i % 2 else label)
        line.addElement(ods.TableCell(valuetype="float", value=reading))
    document.spreadsheet.addElement(sheet)
    expected = estimate(NOISE, 2, pattern="AABB", times=[120 * i + i % 3 * 10 for i in range(24)])
    assert read(saved(document)).result.difference == pytest.approx(expected.difference)
