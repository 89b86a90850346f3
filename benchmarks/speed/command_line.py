"""Whole commands: `--help`, and one function through a `quick` suite, timing included."""

from collections.abc import Iterator
from functools import partial
from tempfile import TemporaryDirectory

from ._measure import Comparison, duration, matassay, seconds

TITLE = "Commands"
NOTE = (
    "Those times include start-up and timing. A warm cache holds the references and the "
    "verdicts on answers seen before."
)


def comparisons() -> Iterator[Comparison]:
    yield duration("`matassay --help`", *seconds(partial(matassay, "--help")))
    for task in ("solve", "lstsq", "eigh", "svd"):
        with TemporaryDirectory() as cache:
            run = partial(
                matassay, "run", task, "--impl", f"numpy.linalg:{task}", MATASSAY_CACHE_DIR=cache
            )
            what = f"`numpy.linalg.{task}` through `quick`"
            yield duration(f"{what}, empty cache", *seconds(run, rounds=1, warm_up=False))
            yield duration(f"{what}, warm cache", *seconds(run, rounds=3, warm_up=False))
