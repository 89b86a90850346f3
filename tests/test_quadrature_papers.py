"""The printed figures of Golub and Welsch, and of Calvetti, Golub, Gragg and Reichel."""

import json

PREFIXES = ("gw-laguerre", "gw-moment", "gw-n50", "cggr-")


def test_every_printed_figure_has_its_status(shared, cli, tmp_path):
    entries = json.loads(shared("published/quadrature.json").read_text())
    statuses = {True: "agrees", False: "misprint", None: "unrebuildable"}
    expected = {e["id"]: statuses[e["agrees"]] for e in entries if e["id"].startswith(PREFIXES)}
    cli("papers", *expected, "--json", "figures.json")
    figures = json.loads((tmp_path / "figures.json").read_text())["figures"]
    assert {figure["id"]: figure["status"] for figure in figures} == expected != {}
