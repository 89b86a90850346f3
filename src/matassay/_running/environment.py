"""The machine and libraries that results were measured on."""

import platform
import sys
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController, threadpool_info

from .._core.registry import Implementation
from .._discovery.sources import PACKAGES, suites_digest
from .ladder import product_times
from .plan import Settings
from .threads import limited


def describe_environment(threads: int, chosen: Iterable[Implementation] = ()) -> dict[str, Any]:
    subjects = {}
    for i in chosen:
        if i.library:
            subjects[i.library] = i.version.partition("\n")[0]
        elif module := sys.modules.get(i.arrays.partition(":")[0]):
            subjects.setdefault(module.__name__, str(getattr(module, "__version__", "")))
    libraries = {
        " ".join(filter(None, [pool["internal_api"], pool["version"], pool.get("architecture")]))
        for pool in threadpool_info()
        if pool["user_api"] == "blas"
    }
    return {
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "platform": platform.platform(),
        "cpu": _cpu(),
        "python": platform.python_version(),
        **{package: version(package) for package in PACKAGES},
        "blas": ", ".join(sorted(libraries)) or "unknown",
        "threads": threads,
        **({"libraries": subjects} if subjects else {}),
        "suites": suites_digest(),
        **({"warning": reason} if (reason := unpinned(threads)) else {}),
    }


def describe_ladders(jobs: Iterable[Any], settings: Settings) -> dict[str, Any]:
    """What the report of a speed suite needs. It is measured now, on the run's threads."""
    if not settings.budget:
        return {}
    with limited(settings.threads):
        product = product_times(job.recipe.dtype for job in jobs)
    return {"budget": settings.budget, "product": product}


@cache
def unpinned(threads: int) -> str:
    """A warning if BLAS cannot be held to this many threads, so that times do not compare."""
    blas = ThreadpoolController().select(user_api="blas")
    with blas.limit(limits=threads):
        counts = {pool["num_threads"] for pool in blas.info()}
    built_with = np.show_config(mode="dicts").get("Build Dependencies", {}).get("blas", {})
    if counts and built_with.get("name") != "accelerate":
        if counts == {threads}:
            return ""
        return f"BLAS ran on {max(counts - {threads})} threads, not the {threads} asked for"
    return (
        "BLAS threads cannot be pinned here, so times may use several cores; set the library's own "
        "variable, such as VECLIB_MAXIMUM_THREADS"
    )


def _cpu() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
