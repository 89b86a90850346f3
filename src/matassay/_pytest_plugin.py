"""The pytest entry point. It imports nothing heavy until a test from `tests_for` is collected."""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("matassay")
    group.addoption(
        "--matassay-suite",
        choices=("quick", "full", "stress"),
        help="the suite that tests from matassay.tests_for run (default: their own, or quick)",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "matassay: a test made by matassay.tests_for")


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if expand := getattr(metafunc.function, "matassay_expand", None):
        expand(metafunc)
