"""The pytest entry point. It imports nothing heavy until a test from `tests_for` is collected."""

from collections.abc import Generator
from types import FunctionType
from typing import Any

import pytest

#: Any of these pytest-benchmark options asks for timing. Plain pytest only verifies.
_TIMING_OPTIONS = ("only", "enable", "json", "save", "autosave", "compare", "histogram")


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("matassay")
    group.addoption(
        "--matassay-suite",
        choices=("quick", "full", "stress"),
        help="the suite that tests from matassay.tests_for run (default: their own, or quick)",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "matassay: a test made by matassay.tests_for")
    if not hasattr(config, "workerinput") and hasattr(config, "pluginmanager"):
        config.pluginmanager.register(_Counts())


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item, call: Any) -> Generator[None, Any, Any]:
    report: Any = yield
    # xdist sends a report's attributes to the process that sees all tests.
    if call.when == "call" and hasattr(item, "matassay_marks"):
        report.matassay_marks = item.matassay_marks
    return report


class _Counts:
    """Fails the session if far more cases fail than the baseline has, though each is like those."""

    def __init__(self) -> None:
        self._marks: list[Any] = []
        self._excesses: list[str] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._marks += filter(None, [getattr(report, "matassay_marks", None)])

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._marks:
            from .pytest_gate import excesses

            self._excesses = list(excesses(self._marks))
        if self._excesses and not session.exitstatus:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for line in self._excesses:
            terminalreporter.write_line(f"FAILED matassay: {line}", red=True)


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Collector, name: str, obj: object) -> None:
    obj = obj.__func__ if isinstance(obj, staticmethod) else obj
    if not (isinstance(obj, FunctionType) and hasattr(obj, "matassay_expand")):
        return
    if isinstance(collector, pytest.Class):
        setattr(collector.obj, name, staticmethod(obj))

    def given(option: str) -> bool:
        return bool(collector.config.getoption(f"benchmark_{option}", None))

    # --benchmark-skip skips every test that has the fixture, and accuracy must still be tested.
    if any(map(given, _TIMING_OPTIONS)) and not given("skip"):
        pytest.mark.usefixtures("benchmark")(obj)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if expand := getattr(metafunc.function, "matassay_expand", None):
        expand(metafunc)
