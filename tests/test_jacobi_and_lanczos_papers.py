"""The printed figures of de Boor and Golub (1978) and of Golub and Underwood (1977)."""

import json

import pytest

from matassay import _papers
from matassay.suites.papers import deboor_golub_1978, golub_underwood_1977

STATUSES = {
    "dbg-table1-i": "agrees",
    "dbg-table1-ii": "unrebuildable",
    "dbg-reflected-family": "unrebuildable",
    "dbg-wendroff-unstable": "agrees",
    "gu-theorem1-example": "misprint",
    "gu-example1": "agrees",
    "gu-example2": "agrees",
    "gu-example3": "agrees",
    "gu-example4": "unrebuildable",
    "gu-example5": "unrebuildable",
}


def test_every_figure_has_its_status():
    papers = {module.paper.citation for module in (deboor_golub_1978, golub_underwood_1977)}
    figures = [figure for figure in _papers.figures.values() if figure.paper in papers]
    assert {figure.id: _papers.recompute(figure).status for figure in figures} == STATUSES


@pytest.mark.parametrize(("file", "prefix"), [("quadrature", "dbg-"), ("eigenvalues", "gu-")])
def test_the_statuses_cover_the_published_figures(shared, file, prefix):
    entries = json.loads(shared(f"published/{file}.json").read_text())
    published = {e["id"]: bool(e["agrees"]) for e in entries if e["id"].startswith(prefix)}
    assert published == {id: s == "agrees" for id, s in STATUSES.items() if id.startswith(prefix)}
