"""The docs stay true: the catalogue is current, links resolve, and the examples run."""

import doctest
import re
import shutil
import subprocess
import sys
import warnings

import numpy as np
import pytest
import scipy
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_catalogue_is_current(tmp_path):
    subprocess.run([sys.executable, shutil.copy(ROOT / "docs/catalogue.py", tmp_path)], check=True)
    fresh = (tmp_path / "catalogue.md").read_text()
    assert fresh == (ROOT / "docs/catalogue.md").read_text(), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    targets = re.findall(r"\]\(([\w./-]+)[#)]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_findings_reproduce_without_matassay():
    page = (ROOT / "docs/findings.md").read_text()
    if f"NumPy {np.__version__} and SciPy {scipy.__version__}" not in page:
        pytest.skip("the page is about other versions")
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "findings", None, 0)
    assert not any("matassay" in example.source for example in examples.examples)
    with warnings.catch_warnings(action="ignore"):
        assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


def test_extending_page_is_a_working_plugin(cli, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)
    (tmp_path / "mine.py").write_text("\n".join(blocks))
    done = cli(
        "run",
        "--plugin=mine.py",
        "--impl=my-qr",
        "--impl=trace",
        "--family=lehmer",
        "--json=out.json",
    )
    assert {(row["task"], row["verdict"]) for row in done.rows} == {
        ("lstsq", "pass"),
        ("trace", "pass"),
    }
