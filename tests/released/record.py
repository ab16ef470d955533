"""Reads results as plain data, and records them for a release.

`python -m tests.released.record FOLDER` fills in each `null` of that folder's JSON files from the code that is
importable. It never changes what is already recorded.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import math
import pkgutil
import re
import shlex
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np

import explorer
from explorer.cli import main

from ..notebook_runner import run_notebook

# Attributes that the manual does not name.
INTERNAL = ("series", "source", "sources", "run", "terms", "fit", "first_run", "table")


def plain(value):
    if dataclasses.is_dataclass(value):
        properties = [name for name, _ in inspect.getmembers(type(value), lambda m: isinstance(m, property))]
        names = [field.name for field in dataclasses.fields(value)] + properties
        return {name: plain(getattr(value, name)) for name in names if name not in INTERNAL and hasattr(value, name)}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return list(map(plain, value))
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value


def written_default(default):
    """A function goes by its name, and a dataclass by its type's, since that may gain fields."""
    if default is inspect.Parameter.empty:
        return ""
    named = type(default) if dataclasses.is_dataclass(default) else default
    return f"={getattr(named, '__name__', named)}"


def signature(name):
    """Each argument's name, kind and default."""
    try:
        parameters = inspect.signature(pkgutil.resolve_name(name)).parameters.values()
    except ValueError:  # an exception that keeps the built-in constructor
        return []
    return [f"{p.name}:{p.kind.name.lower()}{written_default(p.default)}" for p in parameters]


def module(name):
    """The functions, classes and constants that a module offers."""
    found = import_module(name)
    defined = re.findall(r"^(?:def |class )?([A-Za-z]\w*)(?:\(|:| =)", inspect.getsource(found), re.MULTILINE)
    return sorted(set(defined) & set(vars(found)))


def call(expression):
    for name in ("analysis", "diagnostics", "filter", "planning", "reading", "widgets.lessons"):
        import_module(f"explorer.{name}")
    readings = [5.1, 3.0, 5.5, 3.2, 5.6, 3.7, 6.2, 3.9, 6.3, 4.4, 6.9, 4.5, 7.0, 5.2, 7.4, 5.3]
    try:
        return plain(eval(expression, {"explorer": explorer, "u": readings, "nan": math.nan}))
    except ValueError as error:
        return {"raises": type(error).__name__, "best": plain(getattr(error, "best", None))}


def command(line):
    """The exit status, the JSON that it prints, and the files that it writes."""
    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(printed):
        try:
            status = main([word.replace("OUT", folder) for word in shlex.split(line)])
        except SystemExit as stop:
            status = stop.code
        written = sorted(path.name for path in Path(folder).iterdir())
    text = printed.getvalue()
    return {"status": status, "written": written, "json": json.loads(text) if "--json" in line and text else None}


def link(query):
    settings = explorer.Settings.from_query(query)
    run = explorer.scene.run(settings)
    return plain(
        {
            "settings": settings,
            "readings": run.readings,
            "filtered": run.filtered,
            "plain": None if settings.n % 2 else run.plain,  # 0.1.0 left the zero in it at odd N
            "bias": explorer.scene.leaks(settings).bias,
            "variance": explorer.scene.scatter(settings).variance,
        }
    )


def notebook(name):
    printed, views = run_notebook(Path(name).resolve())
    assert not any(view.board.error for view in views)
    keys = ["result"] if "dashboard" in name else ["settings", "result"]  # it may open on any example
    states = [{key: plain(getattr(view, key, None)) for key in keys} for view in views]
    return {"printed": re.findall(r"[-−]?\d+\.?\d*", printed), "views": states}


READERS = {
    "signatures": signature,
    "modules": module,
    "calls": call,
    "commands": command,
    "links": link,
    "notebooks": notebook,
}

if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        for path in Path().glob("*.json"):
            cases = json.loads(path.read_text(encoding="utf-8"))
            filled = {case: READERS[path.stem](case) if old is None else old for case, old in cases.items()}
            lines = (json.dumps({case: result}, ensure_ascii=False)[1:-1] for case, result in filled.items())
            path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
