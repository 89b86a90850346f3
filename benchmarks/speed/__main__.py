"""Measure the named sections of docs/performance.md, or all, and write them into the page."""

import os
import re
import sys
import textwrap
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

PAGE = Path(__file__).resolve().parents[2] / "docs/performance.md"
#: These open the page; the methods follow by name.
FIRST = ["command_line", "scale", "tracking", "false_alarms", "verdicts", "references"]
INTRODUCTION = (
    "`make speed` measures and writes this page, in about half an hour. `make speed ARGS=dense` "
    "rewrites the section of one module of [benchmarks/speed](../benchmarks/speed). Rivals take "
    "turns in one process on one BLAS thread, and the median counts. A bare ratio is a speed-up "
    "over the peer. A method's memory is the peak that `tracemalloc` sees."
)


def main(names: list[str]) -> None:
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded before it can be pinned)
    from threadpoolctl import threadpool_limits

    found = [m.name for m in iter_modules([str(Path(__file__).parent)]) if m.name[0] != "_"]
    if unknown := set(names) - set(found):
        sys.exit(f"unknown comparison {unknown.pop()!r}; choose from {', '.join(found)}")
    modules = {name: import_module(f"{__package__}.{name}") for name in [*FIRST, *found]}
    with threadpool_limits(1):
        for name in names or modules:
            measured = {modules[name].TITLE: _section(modules[name])}
            sections = dict(re.findall(r"^## (.*)\n((?s:.*?))(?=^## |\Z)", PAGE.read_text(), re.M))
            sections |= measured
            titles = [module.TITLE for module in modules.values() if module.TITLE in sections]
            body = [f"## {title}\n\n{sections[title].strip()}" for title in titles]
            PAGE.write_text("\n\n".join(["# Performance", *_opening(), *body]) + "\n")


def _section(module: ModuleType) -> str:
    lines = ["| comparison | measured |", "|---|---|"]
    for row in module.comparisons():
        lines.append(f"| {row.what} | {row.measured} |")
        print(lines[-1], flush=True)
    return "\n".join([*lines, "", _wrapped(getattr(module, "NOTE", ""))])


def _opening() -> list[str]:
    from matassay._running.environment import describe_environment

    machine = (
        "The figures are from {cores} cores ({cpu}), with Python {python}, NumPy {numpy}, "
        "SciPy {scipy} and Numba {numba}. A shared machine's speed can vary twofold from "
        "day to day; the ratios vary less."
    ).format(cores=os.cpu_count(), **describe_environment(1))
    return [_wrapped(INTRODUCTION), _wrapped(machine)]


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


if __name__ == "__main__":
    main(sys.argv[1:])
