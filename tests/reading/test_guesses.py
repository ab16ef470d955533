"""Guesses are held against the data, and no column that could matter is dropped in silence."""

import numpy as np
import pytest

from explorer import estimate, simulate
from explorer.analysis import account
from explorer.reading import AmbiguousFileError
from explorer.wording.document import as_text

from ..found import found, kinds
from .test_reading import MINUTES, VALUES, assert_result, read, rows

NOISE = simulate(60, signal=0, drift=[5, 1], sigma=0.01)
IRREGULAR = np.repeat(np.arange(10) % 2, [3, 8, 5, 6, 4, 9, 5, 7, 6, 7])


def table(header, *columns):
    return header + "\n" + "\n".join(",".join(map(str, row)) for row in zip(*columns, strict=True))


def question(text, **options):
    with pytest.raises(AmbiguousFileError) as caught:
        read(text, **options)
    return caught.value.option, caught.value.choices[0]


@pytest.mark.parametrize("name", ["13C", "1kg", "2f", "marker1", "45", "dec2", "state"])
def test_any_name_may_stand_in_the_header(name):
    text = "Operator,7,x\nrate,gain,n,m\n10,A,2.5,3.5\n\n" + table(
        f"time,side,reading,{name}", MINUTES, "AB" * 6 + "A", VALUES, [-8.2] * 13
    )
    assert_result(read(text), times=MINUTES)


@pytest.mark.parametrize(
    "text",
    [
        rows("{v}", "1kg\n"),
        rows("{i} {s} {v}", "/---NO----STATE-----MASS--\n"),
        rows("{i}\t{v}", "Samples\t13\nRate\t2.5\n***End***\nn\tmass\tComment\n"),
        rows("{i},{s},{v},12", '"LOG","1","2","3","4"\nRECORD,load,reading,Batt\nRN,,g,Volts\n,,Avg,Min\n'),
        rows("{i}\t{v}\t{s}", "Cycles\t8\n\nCycle\t45\tgas\n"),
        rows("ch = 1, load = {s}, value = {v}"),
        rows("n={i} value={v}", "logger 2.1\n"),
        ";".join(map(str, VALUES)).replace(".", ",") + ";\n",
        rows("{k}.000000E+00 {v}", "position value\n"),
    ],
)
def test_more_layouts(text):
    assert_result(read(text))


def test_the_user_can_name_the_header_or_say_that_there_is_none():
    assert_result(read(rows("{v},7", "1.5,2.5\n"), header_row=1, value=("1.5",)))
    assert_result(read(rows("{v}", "oops\n"), header_row=0), np.append(np.nan, VALUES))
    with pytest.raises(ValueError, match="No rows follow row 99"):
        read(rows("{v}"), header_row=99)


def test_a_column_that_fits_far_better_is_offered_and_then_gives_its_levels():
    current = np.round(1 - 2 * IRREGULAR + NOISE[::-1] / 1000, 6)
    text = table("x,reading", current, NOISE - IRREGULAR)
    assert question(text) == ("state", "x")
    assert_result(analysis := read(text, state="x"), NOISE - IRREGULAR, states=IRREGULAR)
    assert found(analysis, "merged-labels").figures["kind"] == "levels"


def test_blocks_between_gaps_are_offered():
    times = np.arange(60) + 30 * np.cumsum(np.diff(IRREGULAR, prepend=0) != 0)
    text = table("time,reading", times, NOISE - IRREGULAR)
    assert question(text) == ("state", "gaps")
    assert_result(read(text, state="gaps"), NOISE - IRREGULAR, states=IRREGULAR, times=times)


def test_a_rising_column_is_asked_about_only_if_the_drift_follows_it():
    assert question(table("x,reading", MINUTES, VALUES + MINUTES)) == ("time", "x")
    assert_result(analysis := read(table("x,reading", MINUTES, VALUES)))
    assert analysis.warnings == []


def test_unused_text_draws_a_warning_only_if_it_should_have_been_the_time():
    assert_result(analysis := read(table("who,reading", ["Ann"] * 5 + ["Bo"] * 4 + ["Ann"] * 4, VALUES)))
    assert analysis.warnings == []
    assert_result(analysis := read(table("Time,reading", "abcdefghijklm", VALUES)))
    assert "unreadable-times" in kinds(analysis)


def test_runs_of_noise_are_seldom_questioned():
    asked = 0
    for seed in range(150):
        readings = simulate(24, signal=seed % 2, noise=["white", "1/f"][seed % 3 == 0], seed=seed)
        try:
            read(table("T,reading", np.round(20 + np.sin(np.arange(24) / 5 + seed) / 5, 1), readings))
        except AmbiguousFileError:
            asked += 1
    assert asked <= 3


def test_where_applies_before_the_pattern_and_the_skip():
    kinds, lots, readings = ["x", "y"] * 30, np.arange(60) // 20, NOISE + np.arange(60) // 4 % 2
    analysis = read(
        table("kind,lot,reading", kinds, lots, readings), where=("kind=X", "lot=0", "lot=1.0"), pattern="AABB"
    )
    assert analysis.result.difference == pytest.approx(estimate(readings[:40:2], 2, pattern="AABB").difference)
    with pytest.raises(ValueError, match=r"never holds z\. It holds: x, y"):
        read(table("kind,reading", kinds, readings), where=("kind=z",))


def test_samples_are_listed_against_their_standard():
    labels = [name for k in range(9) for name in ("Std", f"rock-{k}")] + ["Std"]
    analysis = read(table("state,reading", labels, NOISE[:19] + [label != "Std" for label in labels]))
    listing = as_text(account.statistics(analysis))
    assert analysis.result.pair == ("rock-0", "Std") and "“rock-8” − Std" in listing and "− “rock" not in listing


def test_a_first_row_without_a_reading_is_no_header_though_its_label_is_new():
    labels = [f"{'glass' if i % 2 == 0 else 'shell'} {i // 2}" for i in range(13)]
    assert_result(read(table("sample,reading", labels, ["NaN", *VALUES[1:]])), exclude=[0])


def test_a_buffer_of_readings_and_times_and_a_remark_among_the_first_rows():
    buffer = ",".join(f"{v:+.6E}VDC,{minute:+.1f}SECS" for v, minute in zip(VALUES, MINUTES, strict=True))
    assert_result(read(buffer, value=("1",), time=("2",)), times=MINUTES)
    lines = rows("{s},{v}", "state,reading\n").splitlines()
    assert read("\n".join([*lines[:4], "short,pause", *lines[4:]])).result.n == 13


LONG_AND_SHORT = np.cumsum(np.tile([60, 300], 20))  # gaps in step with the states bias the result, but leave no scatter
DRIFTING = NOISE[:40] - simulate(60, signal=0, drift=[5, 1], sigma=0)[:40] + LONG_AND_SHORT / 1000 + np.tile([1, 0], 20)


def stamped(name, form):
    stamps = [form.format(h=8 + t // 3600, m=t // 60 % 60, minutes=t // 60) for t in LONG_AND_SHORT]
    return table(f"{name},state,reading", stamps, "AB" * 20, DRIFTING)


@pytest.mark.parametrize(
    "form", ["14/03/2025 {h:02}:{m:02}:16 a. m.", "{h:02}h{m:02}", "2025年03月14日 {h:02}:{m:02}:00", "{h}:{m:02}"]
)
def test_times_are_known_by_their_form_whatever_their_name(form):
    analysis = read(stamped("Quand", form))
    assert analysis.result.difference == pytest.approx(1, abs=0.01) and not analysis.warnings


def test_a_stopwatch_counts_minutes_and_seconds():
    stamps = [f"{int(t // 60):02}:{t % 60:04.1f}" for t in LONG_AND_SHORT / 4]
    assert read(table("Lap,state,reading", stamps, "AB" * 20, DRIFTING)).run.times == pytest.approx(LONG_AND_SHORT / 4)


def test_times_that_are_not_understood_are_never_dropped_in_silence():
    assert question(table("X_Value,state,reading", LONG_AND_SHORT, "AB" * 20, DRIFTING)) == ("time", "X_Value")
    strange = stamped("Aika", "klo {h}.{m:02}")
    assert [finding.kind for finding in read(strange).findings] == ["unreadable-times"]
    with pytest.raises(ValueError, match=r"like 2025-03-14 09:30:00.* --time none"):
        read(strange, time="Aika")
    names = [f"run7_{i:03}.dat" for i in range(40)]
    assert not read(table("file,state,reading", names, "AB" * 20, NOISE[:40] + np.tile([1, 0], 20))).findings


def test_a_rare_flag_is_not_taken_for_the_states():
    flags = np.isin(np.arange(60), [11, 40]).astype(int)
    readings = np.where(flags, -9999, NOISE + np.tile([30, 0], 30))
    assert read(table("inlet,reading,flag", ["amb", "zero"] * 30, readings, flags)).result.pair == ("amb", "zero")


def test_names_that_look_like_powers_of_ten_stay_as_written():
    for pair in [("4521e07", "12e3456"), ("9e10234", "12e3456")]:
        assert read(table("commit,reading", pair * 30, NOISE + np.tile([1, 0], 30))).result.pair == pair


def test_a_table_with_numbered_rows_and_no_name_above_them():
    lines = [f'"{i + 1}" "{"AB"[i % 2]}" {value}' for i, value in enumerate(VALUES)]
    assert_result(read("\n".join(['"treat" "resp"', *lines]), value="resp", state="treat"))


def test_a_column_of_runs_is_offered_as_the_group():
    runs = np.arange(60) // 15
    analysis = read(table("run,state,reading", runs, "AB" * 30, NOISE + np.tile([1, 0], 30) + runs % 2 * 5))
    assert next(f.remedy for f in analysis.findings if f.kind == "telling-column") == {"group": "run"}


@pytest.mark.parametrize("given", [[3, 4], "3-4", range(3, 5), (range(3, 4), 4)])
def test_rows_to_exclude_may_be_given_in_any_natural_way(given):
    assert_result(read(rows("{s},{v}", "state,reading\n"), exclude=given), exclude=[1, 2])
