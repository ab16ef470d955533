"""The `aba-explorer` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from .. import __version__
from ..wording.audience import COMMAND, in_words
from . import analyse, launch, plan
from .common import Parser


def _parser() -> argparse.ArgumentParser:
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


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # η and σ are not in Windows' legacy code pages
    options = _parser().parse_args(analyse.with_pair_kept(sys.argv[1:] if arguments is None else arguments))
    try:
        status = int(options.run(options))
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader, such as head, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError) as error:
        print(f"aba-explorer: {in_words(error, COMMAND)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
