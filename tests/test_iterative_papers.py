"""The printed figures of the papers on iterations."""

import json

import pytest

from matassay._papers import figures, recompute
from matassay._plugins import load_installed
from matassay.algorithms import iterative as it
from matassay.suites.papers import concus_golub_oleary_1976 as cgo
from matassay.suites.papers.bai_golub_ng_2003 import steps_in_cube

load_installed()

MISPRINTS = {
    "gv-table3",
    "cgo-table1-chebyshev-C3-exact",
    "cgw-richardson-bound",
    "hss-table4",
    "hss-appendix-series",
}
PREFIXES = ("gv-", "cgo-", "cgw-", "hss-")


@pytest.mark.parametrize(
    "id", [id for id in figures if id.startswith(PREFIXES) and figures[id].recompute]
)
def test_printed_figures(id):
    result = recompute(figures[id])
    assert result.status == ("misprint" if id in MISPRINTS else "agrees"), result


def test_every_published_figure_is_covered(shared):
    entries = json.loads(shared("published/iterative.json").read_text())
    published = {e["id"]: e["agrees"] for e in entries if "buzbee" not in e["paper"]}
    assert published.keys() == {id for id in figures if id.startswith(PREFIXES)}
    agreeing = {id for id in published if figures[id].recompute} - MISPRINTS
    assert agreeing == {id for id, agrees in published.items() if agrees}


def test_the_figures_quoted_for_what_cannot_be_rebuilt():
    assert steps_in_cube(8, "centred", "bound") == [35, 23, 27, 31]
    assert steps_in_cube(16, "upwind", "bound") == pytest.approx([62, 44, 47, 51], abs=1)
    for interval, error in [({"rho": 0.162832}, 4.1e-6), ({"bounds": (1, 1.162832)}, 1.4e-7)]:
        found = cgo._errors(it.chebyshev_semi_iterative, 0, **interval)
        assert found[4] == pytest.approx(error, rel=0.03)
