"""The commands that start a server: the dashboard, and JupyterLab."""

import argparse
import signal
from pathlib import Path
from typing import Any

from .. import validation
from ..serving import DEFAULT_MAX_PAGES
from ..teaching.course import copy_notebooks

_SNAP_BROWSERS = (Path("/snap/bin/firefox"), Path("/snap/bin/chromium"))


def add_commands(parser: argparse.ArgumentParser, commands: Any) -> None:
    lab = commands.add_parser("lab", help="copy the notebooks to a folder and open JupyterLab there")
    lab.add_argument(
        "folder",
        nargs="?",
        default="aba-notebooks",
        metavar="DIR",
        help="default aba-notebooks; no file is overwritten",
    )
    for command in (parser, lab):
        unset = argparse.SUPPRESS  # so that the options work on either side of `lab`
        command.add_argument("--port", type=int, metavar="N", default=unset, help="if busy, the next free one is used")
        command.add_argument("--no-browser", action="store_true", default=unset, help="only print the address")
    parser.add_argument(
        "--idle-minutes",
        type=float,
        default=120,
        metavar="M",
        help="stop an unused page's kernel after this long (default 120)",
    )
    parser.add_argument(
        "--max-pages",
        type=int,
        default=DEFAULT_MAX_PAGES,
        metavar="N",
        help=f"how many pages may be open at once, at about 180 MB each (default {DEFAULT_MAX_PAGES})",
    )
    parser.set_defaults(run=_dashboard, port=8866, no_browser=False)
    lab.set_defaults(run=_lab)


def _port(options: argparse.Namespace) -> int:
    return validation.whole("--port", options.port, 1, 65535)


def _dashboard(options: argparse.Namespace) -> int:
    from ..serving.server import serve

    serve(
        _port(options),
        open_browser=not options.no_browser,
        idle_minutes=validation.positive("--idle-minutes", options.idle_minutes),
        max_pages=validation.whole("--max-pages", options.max_pages, 1),
    )
    return 0


def _lab(options: argparse.Namespace) -> int:
    from jupyterlab.labapp import LabApp

    port, folder = _port(options), Path(options.folder).expanduser().resolve()
    try:
        copied, kept = copy_notebooks(folder)
    except OSError as error:
        raise ValueError(f"Cannot copy the notebooks to {folder}: {error.strerror}. Name another folder.") from None
    print(f"Notebooks are in {folder}: {copied} copied, {kept} already there and kept.", flush=True)
    # Outside a terminal, JupyterLab takes an interrupt without stopping its kernels.
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    arguments = [
        "--ip=127.0.0.1",
        f"--port={port}",
        f"--ServerApp.root_dir={folder}",
        "--ServerApp.answer_yes=True",  # one Ctrl-C is enough
        "--VoilaConfiguration.allow_template_override=NO",
        "--LabApp.news_url=None",
        "--allow-root",  # containers often have no other user
    ]
    if options.no_browser:
        arguments.append("--no-browser")
    # A snap cannot read the file by which JupyterLab keeps its token off the browser's command line.
    if any(path.exists() for path in _SNAP_BROWSERS):
        arguments.append("--ServerApp.use_redirect_file=False")
    LabApp.launch_instance(arguments)
    return 0
