"""Saved figures and reports are the same for every user, and legible in any script."""

import json
import threading
import warnings

import matplotlib
import matplotlib.style
import pytest
from matplotlib import font_manager

from explorer import simulate
from explorer.analysis import Source, analyse
from explorer.plotting import fonts
from explorer.plotting.canvas import Canvas, drawing, export
from explorer.plotting.charts import ChartPlot
from explorer.reports.analysis import report
from explorer.widgets import AnalyseView, ExplorerView
from explorer.wording.charts import Chart, Curve


def labelled_file(first, second, runs=("x",)):
    rows = [f"{run},{(first, second)[i % 2]},{u}" for run in runs for i, u in enumerate(simulate(12))]
    return Source("run.csv", "\n".join(["run,state,reading", *rows]).encode())


@pytest.mark.parametrize("theirs", ["dark_background", "ggplot", {"text.usetex": True, "savefig.bbox": "tight"}])
def test_the_users_settings_neither_leak_in_nor_are_lost(theirs):
    def pictures():
        board = ExplorerView(n=9).board
        return board.error, board.content, board.frame_cost, board.file("bias", "svg"), report(analyse(source))

    source = labelled_file("A", "B")
    expected = pictures()
    with matplotlib.style.context(theirs):
        before = dict(matplotlib.rcParams.copy().find_all("^(?!backend)"))
        assert pictures() == expected
        assert dict(matplotlib.rcParams.copy().find_all("^(?!backend)")) == before


@pytest.fixture
def only_matplotlibs_fonts(monkeypatch):
    own = [font for font in font_manager.fontManager.ttflist if font.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    fonts._family_with.cache_clear()
    yield
    fonts._family_with.cache_clear()


def saved(source, panel, **options):
    view = AnalyseView()
    view.load(source)
    view.controls["columns"].value = options
    view.board.wait()
    return view.board.file(panel, "svg")[1].decode()


def test_names_that_no_font_has_are_kept_apart_by_their_codes(only_matplotlibs_fonts):
    assert all(f"<!-- {code} -->" in saved(labelled_file("甲", "乙"), "fit") for code in ("[7532]", "[4E59]"))
    runs = saved(labelled_file("A", "B", runs="一二"), "runs", group="run")
    assert "<!-- [4E00] -->" in runs and "<!-- [4E8C] -->" in runs


def test_another_installed_font_supplies_what_the_usual_one_lacks(only_matplotlibs_fonts):
    svg = saved(labelled_file("の", "B"), "fit")  # of matplotlib's fonts, only STIX has this kana
    assert "<!-- の -->" in svg and "STIX" in svg


def test_a_warning_filter_that_the_user_sets_during_a_drawing_survives_it():
    has_begun, may_end = threading.Event(), threading.Event()

    def draw_as_a_view_does():
        with drawing():
            has_begun.set()
            may_end.wait()

    view = threading.Thread(target=draw_as_a_view_does)
    view.start()
    has_begun.wait()
    warnings.filterwarnings("error", "the user's own")
    may_end.set()
    view.join()
    with pytest.raises(UserWarning):
        warnings.warn("the user's own", stacklevel=1)


# The last two are a letter that only the regular weight of our font has, and a control character.
@pytest.mark.parametrize("label", ["甲", "の", "বাংলা", "😀🧪", "\U0001d5a0", "a\tb"])
def test_no_label_makes_matplotlib_warn_of_a_missing_glyph(label, recwarn):
    chart = Chart(label, "y", [Curve("line", [0, 1], [0, 1], label)])
    assert all(json.dumps(label, ensure_ascii=False) in part for part in Canvas(ChartPlot, (400, 200)).render(chart))
    for file_format in ("png", "svg"):
        export(ChartPlot, (400, 200), chart, file_format, label, label)
    assert [str(warning.message) for warning in recwarn] == []
