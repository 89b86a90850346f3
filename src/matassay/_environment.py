"""The machine and libraries that results were measured on."""

import platform
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_info

from ._sources import PACKAGES


def describe_environment(threads: int) -> dict[str, Any]:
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
    }


def _cpu() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
