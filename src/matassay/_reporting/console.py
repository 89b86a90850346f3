"""Printing to a terminal: paragraphs, tables and figures, with users' text kept as text."""

import io
import re
import textwrap

from rich.console import Console
from rich.table import Table


def make_console(file: io.StringIO | None = None) -> Console:
    """A console that prints users' text as text."""
    console = Console(file=file, markup=False, highlight=False, emoji=False)
    console.width = min(console.width, 100) if console.is_terminal else 80
    return console


def plain(text: str) -> str:
    """Without the control characters that a terminal would act on."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def say(console: Console, text: str, indent: int = 0, style: str = "") -> None:
    """A paragraph, wrapped at spaces only, so that ids and paths stay whole."""
    margin = " " * indent
    wrapper = textwrap.TextWrapper(
        console.width, margin, margin, break_long_words=False, break_on_hyphens=False
    )
    console.print(wrapper.fill(plain(text)), style=style, soft_wrap=True)


def new_table(first: str, *others: str) -> Table:
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column(first, overflow="fold")
    for heading in others:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def print_table(console: Console, table: Table) -> None:
    """Close up the columns before folding any name."""
    if console.measure(table, options=console.options.update_width(999)).maximum > console.width:
        table.collapse_padding = True
    console.print(table)


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    unit, scale = next(((u, s) for u, s in (("s", 1), ("ms", 1e-3)) if seconds >= s), ("us", 1e-6))
    value = seconds / scale
    return f"{value:.1f} {unit}" if value < 100 else f"{value:.0f} {unit}"


def percentage(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}" if share >= 0.1 else f"{100 * share:.2g}%"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
