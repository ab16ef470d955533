"""Runs a notebook's cells in this process, which spares a kernel's start. The browser tests use real kernels."""

import ast
import contextlib
import io
import json

from matplotlib import pyplot

from explorer.widgets import Dashboard
from explorer.widgets.view import View


def run_notebook(path, names=None, without_tag=None):
    """What it printed, and the views that it showed. `names` receives its variables."""
    names, shown, printed = {} if names is None else names, [], io.StringIO()
    with contextlib.chdir(path.parent), contextlib.redirect_stdout(printed):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if cell["cell_type"] == "code" and without_tag not in cell["metadata"].get("tags", ()):
                statements = ast.parse("".join(cell["source"])).body
                last = (
                    statements.pop().value if isinstance(statements[-1], ast.Expr) else ast.parse("None").body[0].value
                )
                exec(compile(ast.Module(statements, []), path.name, "exec"), names)
                shown.append(eval(compile(ast.Expression(last), path.name, "eval"), names))
    pyplot.close("all")
    views = [item.explorer if isinstance(item, Dashboard) else item for item in shown]
    views = [view for view in views if isinstance(view, View)]
    for view in views:
        view.board.wait()
    return printed.getvalue(), views
