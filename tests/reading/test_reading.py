"""One series, saved in many ways: the same result, or a question, or a report by row."""

import datetime
import io
import warnings

import numpy as np
import openpyxl
import pytest

from explorer import estimate, simulate
from explorer.analysis import FitOptions, Source, analyse
from explorer.reading import AmbiguousFileError, ReadOptions, source
from explorer.reading.times import parse_moments

from ..found import found, kinds

VALUES = np.round(simulate(13, signal=2.5, drift=[-1, 3], sigma=0.01, seed=2), 4)
LABELS = ["Réf", "Probe"] * 7
START = datetime.datetime(2025, 3, 30, 22, 50)
MINUTES = [10 * i + i * i % 7 for i in range(13)]
STAMPS = [START + datetime.timedelta(minutes=m) for m in MINUTES]


def rows(template, top="", bottom="", stamps=STAMPS):
    lines = [
        template.format(i=i + 1, v=f"{v:.4f}", x=v, s=LABELS[i], t=stamps[i], c=f"{v:.4f}".replace(".", ","), k=i % 2)
        for i, v in enumerate(VALUES)
    ]
    return top + "\n".join(lines) + "\n" + bottom


def read(text, **options):
    data = text.encode() if isinstance(text, str) else text
    return analyse(Source("test", data), ReadOptions(**options), FitOptions(p=2))


def assert_result(analysis, readings=VALUES, **options):
    expected = estimate(readings, 2, **options)
    assert (analysis.result.difference, analysis.result.s) == pytest.approx((expected.difference, expected.s))


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize(
    "text",
    [
        rows("{v}"),
        rows("{c}"),
        rows("{x:+.4e} V", "Voltage\n"),
        rows("{c} mg", "Wägung 7\n\nAnzeige\n-------\n"),
        rows("{v}").replace("-", "−"),
        rows("{v}").replace("\n", "\r"),
        rows("{v}\n"),
        rows("{i},{v}"),
        rows("{k},{v}"),
        rows("{k}.0;{c}", "Position;Wert\n"),
        rows("{v} {s}"),
        rows("{i} {s} {v} g", "# no state reading\n"),
        rows("  {i:3} \t {s}\t{v}", "% notes\n"),
        rows("{s} 1    {v}", "Test mass    Net mass\n"),
        rows('"{s}","{c}"', "state,reading\n"),
        rows("{s};{c};;", "sep=;\nTitel;;;\n;;;\nGewicht;Masse;;\n", ";;;\nMittelwert;1,5;;\n"),
        rows("{s},{v}", "Temperature,21.5\nHumidity,40\nPressure,1013\n\nweight,mass\n", "End of run\n"),
        rows("{i},{v},21.{i},ok", ",reading,temperature,status\n-,g,°C,-\n"),
        rows("{s},{v},g", "state,mass,unit\n").replace("Probe", " PROBE ", 2),
        with_line(rows("{s},{v}", "state,reading\n"), 6, f"\n# break\nstate,reading\nRéf,{VALUES[4]}"),
        "A;B\n" + "".join(f"{v}{';' if i % 2 == 0 else chr(10)}" for i, v in enumerate(VALUES)),
    ],
)
def test_layouts(text):
    assert_result(read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    analysis = read(rows("{s}\t{v}", "state\tmass (µg)\n").encode(encoding))
    assert_result(analysis)
    assert (analysis.result.pair, analysis.unit) == (("Réf", "Probe"), "µg")


def test_a_cyrillic_code_page():
    text = rows("{s};{c}", "Результаты сравнения двух гирь\nсостояние;масса\n")
    text = text.replace("Réf", "эталон").replace("Probe", "образец")
    assert read(text.encode("cp1251")).result.pair == ("эталон", "образец")


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%dT%H:%M:%S+02:00",
        "%d.%m.%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d/%m/%y %H:%M",
        "%d-%b-%Y %H:%M",
        "%B %d, %Y %I:%M %p",
        "%a %b %d %H:%M:%S %Y",
        "%Y%m%d%H%M%S",
        "%H:%M:%S",
        "%d/%m/%Y;%H:%M",
        "%s",
    ],
)
def test_date_spellings(spelling):
    header = "date;time;reading\n" if ";" in spelling else "time;reading\n"
    assert_result(read(rows(f"{{t:{spelling}}};{{v}}", header)), times=MINUTES)


def test_a_change_of_zone_is_honoured():
    zones = [datetime.timezone(datetime.timedelta(hours=1 + (i > 5))) for i in range(13)]
    stamps = [stamp.replace(tzinfo=datetime.UTC).astimezone(zone) for stamp, zone in zip(STAMPS, zones, strict=True)]
    assert_result(read(rows("{t},{v}", stamps=stamps)), times=MINUTES)


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in [["A title"], [], ["day", "time", "state", "reading"]]:
            sheet.append(row)
        for stamp, label, value in zip(STAMPS, LABELS, VALUES, strict=False):
            sheet.append([stamp.date(), stamp.time(), label, value])
    book.save(buffer)
    return buffer.getvalue()


def test_a_workbook():
    assert_result(read(workbook("run")), times=MINUTES)


EARLY = [stamp - datetime.timedelta(days=27) for stamp in STAMPS]


@pytest.mark.parametrize(
    ("text", "option", "answer", "times"),
    [
        (rows("{v},1{i}.5", "gross,net\n"), "value", ("GROSS",), None),
        (rows("{t:%d/%m/%Y %H:%M},{v}", stamps=EARLY), "date_order", "dmy", MINUTES),
        (rows("{t},{i}0,{v}", "time,elapsed,reading\n"), "time", ("1",), MINUTES),
        (rows("{s},{v},x", "state,reading,side\n").replace("x", "y", 7).replace("y", "x", 2), "state", "state", None),
        (workbook("first", "second"), "sheet", "second", MINUTES),
    ],
    ids=["value", "dates", "times", "state", "sheet"],
)
def test_it_asks_rather_than_guesses(text, option, answer, times):
    with pytest.raises(AmbiguousFileError, match="--" + option.replace("_", "-")):
        read(text)
    assert_result(read(text, **{option: answer}), times=times)


def test_a_mark_that_could_separate_thousands_is_asked_about():
    text = "reading\n" + "1,002\n1,008\n1,003\n1,008\n1,003\n"
    with pytest.raises(AmbiguousFileError, match="--decimal"):
        read(text)
    assert read(text, decimal="comma").result.difference == pytest.approx(-0.016 / 3)
    assert read(text.replace("1,002", "1,002.0").replace("1,003", "1,003.0")).result.difference == pytest.approx(
        -16 / 3
    )


@pytest.mark.parametrize("row", [1, 2, 6])
@pytest.mark.parametrize("cell", ["ERR", "n/a", "---", '""', "#N/A", "1.2.3", "9.9e37", "-9.90E+37", "#1.5", "1.5 mg"])
@pytest.mark.parametrize("header", ["", "reading\n"])
def test_a_bad_cell_keeps_its_place_and_is_reported(row, cell, header):
    analysis = read(header + with_line(rows("{v} g"), row, cell))
    assert_result(analysis, exclude=[row - 1])
    assert list(analysis.run.left_out) == [row + bool(header)]
    assert found(analysis, "unusable-rows").rows == (row + bool(header),)


@pytest.mark.parametrize("blank", ["", "   "])
def test_a_blank_line_is_taken_the_way_that_alternates_and_says_so(blank):
    lost, spaced = with_line(rows("{v}"), 6, blank), with_line(rows("{v}"), 6, f"{blank}\n{VALUES[5]}")
    assert_result(read(lost), exclude=[5])
    assert_result(read(spaced))
    assert [found(read(text), "blank-lines").figures["choice"] for text in (lost, spaced)] == ["missing", "skip"]
    assert "lost-row" in kinds(read(lost, blank_lines="skip"))


@pytest.mark.parametrize("header", ["", "reading\n"])
def test_a_blank_first_line_may_be_a_lost_reading(header):
    text = header + with_line(rows("{v}"), 1, "")
    assert_result(read(text, **found(read(text), "leading-blank").remedy), exclude=[0])


def test_several_blank_lines_above_a_bare_list_are_its_margin():
    assert_result(analysis := read("\n\n\n" + rows("{v}")))
    assert not analysis.findings


def test_a_bad_row_that_is_excluded_needs_no_more_warning():
    analysis = read(with_line(with_line(rows("{v}"), 3, "ERR"), 6, "ERR"), exclude=3)
    assert_result(analysis, exclude=[2, 5])
    assert found(analysis, "unusable-rows").rows == (6,)


def test_text_that_may_have_been_the_first_reading_is_pointed_out():
    assert found(read(with_line(rows("{v}", "mass\n"), 2, "oops")), "heading").rows == (2,)


def test_a_deleted_row_is_found_by_its_number():
    text = rows("{i},{v}", "number,reading\n").replace(f"6,{VALUES[5]:.4f}\n", "")
    assert_result(read(text), exclude=[5])


def test_excluded_rows_shapes_and_sigma_columns():
    analysis = read(
        rows("{v},0.{i},2{k}.{i}", "reading,u,T\n"), exclude=(range(3, 5),), sigma_column="u", drift_column=("T",)
    )
    sigma, shape = ([float(form.format(i=i + 1, k=i % 2)) for i in range(13)] for form in ("0.{i}", "2{k}.{i}"))
    assert_result(analysis, exclude=[1, 2], sigma=sigma, shapes={"T": shape})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"state,reading\n", "no numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\xd0\xcf\x11\xe0 old", "damaged or password-protected"),
        (b"1.0 g\n900 mg\n1.1 g\n910 mg\n1.2 g\n", r"mixes units.*rows 2 \(mg\), 4"),
        (rows("{s},{c}", "state,reading\n"), "both decimal marks and separators"),
        (with_line(rows("{s},{v}"), 5, '"Réf,1.0'), "quotation mark in row 5"),
        (with_line(rows("{s},{v}", "state,reading\n"), 2, "Rfé,1.5"), "--pair"),
    ],
)
def test_refusals_name_the_cause(data, message):
    with pytest.raises(ValueError, match=message):
        read(data)


def test_too_many_rows_are_refused_before_they_are_parsed():
    with pytest.raises(ValueError, match="5,000,000 rows"):
        read(b"1\n" * (source.MAX_ROWS + 2000))


def test_damaged_files_give_a_result_or_a_clear_error():
    rng, results = np.random.default_rng(0), 0
    samples = [
        rows("{v} g"),
        rows("{t},{s},{v}", "time,state,reading\n"),
        rows("{i};{c};{c}", "n;A;B\n"),
        rows("{s} {v}"),
    ]
    for _ in range(600):
        text = list(samples[rng.integers(len(samples))][: rng.choice([30, 90, 1000])])
        for position in rng.integers(len(text), size=rng.integers(1, 12)):
            text[position] = rng.choice([*'\n\n,;:. \t"#-e9²٣Z', "", "\n\n"])
        try:
            results += np.isfinite(read("".join(text)).result.difference)
        except ValueError as error:
            assert type(error).__module__.startswith("explorer") or str(error).endswith("."), text
    assert results > 100


@pytest.mark.parametrize(
    "last",
    [
        "2025-03-14T10:08:00+01:00",
        "2025-03-14T09:08:00Z",
        "2025-03-14T09:08:00 ",
        "2025-03-14T09:08:00:000",
        "14 Mar 2025 09:08 XYZT",
    ],
)
def test_times_are_read_without_warnings_and_without_touching_their_filters(last, monkeypatch):
    cells = [f"2025-03-14T09:0{minute}:00" for minute in range(8)]
    with warnings.catch_warnings(action="error"), monkeypatch.context() as patched:
        patched.setattr(warnings, "catch_warnings", None)  # which would discard a filter that another thread sets
        seconds = parse_moments([*cells, last], "time").values
    assert np.diff(seconds[:8]).tolist() == [60] * 7 and seconds[8] - seconds[7] == 60
