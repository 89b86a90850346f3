"""Print the comparisons of the named modules, or of all, as a Markdown table."""

import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules


def main(names: list[str]) -> None:
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded before it can be pinned)
    from threadpoolctl import threadpool_limits

    found = [m.name for m in iter_modules([str(Path(__file__).parent)]) if m.name[0] != "_"]
    if unknown := set(names) - set(found):
        sys.exit(f"unknown comparison {unknown.pop()!r}; choose from {', '.join(found)}")
    print("| comparison | measured | target | |\n|---|---|---|---|")
    with threadpool_limits(1):
        for name in names or found:
            for row in import_module(f"{__package__}.{name}").comparisons():
                outcome = {True: "met", False: "**missed**", None: ""}[row.met]
                print(f"| {row.what} | {row.measured} | {row.target} | {outcome} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
