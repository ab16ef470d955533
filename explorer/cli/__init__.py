"""The `aba-explorer` command."""

import errno
import io
import os
import sys
from collections.abc import Sequence

from .. import __version__
from ..wording.audience import COMMAND, in_words
from . import analyse, launch, plan
from .parser import Parser


def _parser() -> Parser:
    parser = Parser(
        prog="aba-explorer",
        description="Learn, plan and analyse ABAB measurements. With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    launch.add_commands(parser, commands)
    plan.add_command(commands)
    analyse.add_command(commands)
    return parser


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports one as an invalid argument. For a file, that error would carry the file's name."""
    is_invalid_write = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid_write)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # η and σ are not in Windows' legacy code pages
    options = _parser().parse_words(sys.argv[1:] if arguments is None else arguments)
    try:
        status = int(options.run(options))
        sys.stdout.flush()
        return status
    except (ValueError, OSError) as error:
        if _is_closed_pipe(error):  # the reader, such as head, has all that it wants
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        print(f"aba-explorer: {in_words(error, COMMAND)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
