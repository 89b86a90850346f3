"""A comparison in the terminal, and as Markdown for a pull request."""

import re

from rich.console import Console

from ..console import counted, new_table, plain, print_table, say
from .findings import Comparison, Finding


def _headline(comparison: Comparison) -> str:
    compared = counted(len(comparison.rows), "implementation")
    if comparison.gaps and not comparison.regressions:
        return f"Incomplete: there is too little evidence to pass ({compared} compared)."
    if not comparison.regressions:
        return f"No regressions in {compared}."
    return f"{counted(len(comparison.regressions), 'regression')} ({compared} compared)."


def _some(lines: list[str]) -> list[str]:
    return lines if len(lines) <= 8 else [*lines[:7], f"and {len(lines) - 7} more of this kind."]


def _headings(comparison: Comparison) -> list[str]:
    return ["implementation", "failures", comparison.accuracy_heading, "time"]


def _sections(comparison: Comparison) -> list[tuple[str, str, list[Finding]]]:
    sections = [
        ("Regressions", "bold red", comparison.regressions),
        ("Improvements", "bold green", comparison.improvements),
    ]
    return [section for section in sections if section[2]]


def print_comparison(console: Console, comparison: Comparison) -> None:
    if comparison.rows:
        table = new_table(*_headings(comparison))
        for subject, *figures in comparison.rows:
            table.add_row(plain(subject), *figures)
        print_table(console, table)
        console.print()
    for title, style, findings in _sections(comparison):
        say(console, title, style=style)
        for finding in findings:
            say(console, f"{finding.subject}, {finding.kind}: {finding.text}.", 2)
            if finding.rerun:
                console.print(f"    {plain(finding.rerun)}", style="cyan", soft_wrap=True)
        console.print()
    for gap in _some(comparison.gaps):
        say(console, f"Missing: {gap}", style="red")
    for warning in comparison.warnings:
        say(console, f"Warning: {warning}", style="yellow")
    say(
        console,
        _headline(comparison),
        style="bold red" if comparison.regressions or comparison.gaps else "bold green",
    )


def markdown(comparison: Comparison) -> str:
    lines = [f"### matassay: {_headline(comparison)}", ""]
    for gap in _some(comparison.gaps):
        lines += [f"> **Missing:** {_text(gap)}", ""]
    for warning in comparison.warnings:
        lines += [f"> **Warning:** {_text(warning)}", ""]
    for title, _, findings in _sections(comparison):
        lines += [f"**{title}**", ""]
        for finding in findings:
            lines.append(f"- {_text(finding.subject)}, **{finding.kind}**: {_text(finding.text)}.")
            if finding.rerun:
                # Indented code has no fence that its text could close.
                lines += ["", f"      {plain(finding.rerun)}", ""]
        lines.append("")
    if comparison.rows:
        lines += ["| " + " | ".join(_headings(comparison)) + " |", "|---|--:|--:|--:|"]
        lines += ["| " + " | ".join(map(_text, row)) + " |" for row in comparison.rows]
    return "\n".join(lines) + "\n"


def _text(text: str) -> str:
    """Text that Markdown shows as it is: no markup, HTML, links or mentions."""
    text = plain(text).replace("->", "→").replace("&", "&amp;").replace("<", "&lt;")
    text = re.sub(r"[\\`*\[\]|~#$!>]|(?<![^\W_])_|_(?![^\W_])|^[-+]", r"\\\g<0>", text)
    return re.sub(r"(@|:(?=//)|www(?=\.))", r"\1&#8203;", text)
