"""Prose and tables that are written once, and shown as text or as HTML. All their content is escaped."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any, ClassVar

OUTCOMES = WARNING, NOTE, PASSED, IMPOSSIBLE = "warning", "note", "passed", "not possible"  # of a check
LOOK = Path(__file__).with_name("look.css")  # the style sheet that views, lessons and reports share
_TEXT_WIDTH = 110
_NOTICE_STYLE = "border-left: 4px solid #C98A00; padding-left: 8px"


@dataclass(frozen=True)
class _Styled:
    """Text that is set apart from a plain paragraph, by the HTML of its subclass."""

    text: str
    html: ClassVar[str]


class Heading(_Styled):
    html = "<h2>{}</h2>"


class Headline(_Styled):
    html = "<p><b>{}</b></p>"


class Caution(_Styled):
    html = '<p class="aba-notice">{}</p>'


class Note(_Styled):
    html = '<p class="aba-note">{}</p>'


class Code(_Styled):
    html = "<pre>{}</pre>"


@dataclass(frozen=True)
class TextTable:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: int | None = None


@dataclass(frozen=True)
class Check:
    """One line of a checklist.

    name: what was checked, such as "outliers" or "order". A check has a line for each of its findings.
    outcome: "warning", "note", "passed" or "not possible".
    summary, details: what it shows, in a short line and in full.
    advice: what to do about a finding, with the result that its remedy would give.
    finding: the same as data, or None if there is none.
    """

    name: str
    outcome: str
    summary: str
    details: str = ""
    advice: str = ""
    finding: Any = field(default=None, repr=False)


@dataclass(frozen=True)
class Folded:
    """Blocks under a title. In HTML they are hidden until it is clicked."""

    title: str
    blocks: Iterable["Block"]


Block = str | _Styled | TextTable | Check | Folded


def _check_as_html(check: Check) -> str:
    line = f"<summary><b>{check.outcome.capitalize()}:</b> {escape(check.summary)}</summary>"
    advice = f"<p>{escape(check.advice)}</p>" if check.advice else ""
    look = check.outcome.replace(" ", "-")
    return f'<div class="aba-check aba-{look}"><details>{line}{_html(check.details)}</details>{advice}</div>'


def _html(block: Block) -> str:
    if isinstance(block, TextTable):
        head = "".join(f"<th>{escape(cell)}</th>" for cell in block.header)
        body = "".join(
            ('<tr class="aba-marked">' if i == block.marked else "<tr>")
            + "".join(f"<td>{escape(cell)}</td>" for cell in row)
            + "</tr>"
            for i, row in enumerate(block.rows)
        )
        return f'<div class="aba-table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    if isinstance(block, Check):
        return _check_as_html(block)
    if isinstance(block, Folded):
        return f'<details class="aba-fold"><summary>{escape(block.title)}</summary>{as_html(block.blocks)}</details>'
    return f"<p>{escape(block)}</p>" if isinstance(block, str) else block.html.format(escape(block.text))


def as_html(blocks: Iterable[Block]) -> str:
    return "".join(map(_html, blocks))


def in_notebook(html: str) -> str:
    """A result as a cell's output, where no style sheet of ours is loaded. The classes keep MathJax off users' text."""
    warned = re.sub('class="aba-(notice|check aba-warning)"', f'style="{_NOTICE_STYLE}"', html)
    return f'<div class="tex2jax_ignore mathjax_ignore">{warned}</div>'


class Shown:
    """A result that shows itself: as text when it is printed, and as HTML in a notebook."""

    def _blocks(self, for_notebook: bool) -> list[Block]:
        """The result in a few lines. A notebook has room for more."""
        raise NotImplementedError

    def __str__(self) -> str:
        return as_text(self._blocks(for_notebook=False))

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return in_notebook(as_html(self._blocks(for_notebook=True)))


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _TEXT_WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False)


def _text(block: Block) -> str:
    if isinstance(block, TextTable):
        rows = [block.header, *block.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(
            ("> " if i == block.marked else "  ") + "  ".join(map(str.ljust, row, widths)).rstrip()
            for i, row in enumerate(rows, -1)
        )
    if isinstance(block, Heading):
        return f"\n{block.text}"
    if isinstance(block, Folded):
        return as_text([Heading(block.title), *block.blocks])
    if isinstance(block, Check):
        indent = " " * (len(IMPOSSIBLE) + 2)
        lines = [block.outcome.ljust(len(indent)) + block.summary, _wrapped(block.advice, indent)]
        return "\n".join(lines).rstrip()
    return _wrapped(block) if isinstance(block, str) else block.text


def as_text(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_text, blocks))
