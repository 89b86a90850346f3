"""The printed figures of the papers on the simplex method and on total least squares."""

import json

import pytest

from matassay import _papers
from matassay._plugins import load_installed

load_installed()


@pytest.mark.parametrize(
    ("file", "prefix"),
    [("factorizations", "bg69-"), ("fitting", "gvl80-"), ("eigenvalues", "g73-tls-")],
)
def test_every_printed_figure_has_its_status(shared, file, prefix):
    entries = json.loads(shared(f"published/{file}.json").read_text())
    expected = {
        entry["id"]: "agrees" if entry["agrees"] else "misprint"
        for entry in entries
        if entry["id"].startswith(prefix)
    }
    figures = [figure for id, figure in _papers.figures.items() if id.startswith(prefix)]
    assert {figure.id: _papers.recompute(figure).status for figure in figures} == expected != {}
