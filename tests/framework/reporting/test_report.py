"""The HTML report in a real browser with no network, and the CSV export."""

import csv
import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

import matassay
from matassay._reporting.html import write_html
from matassay._reporting.spreadsheet import write_csv

HOSTILE = '</script><img src=x onerror="document.title=1"><a href="y">%{x}'


@pytest.fixture(scope="module")
def results():
    def by_inverse(A, b):
        return np.linalg.inv(A) @ b

    return matassay.run(
        "solve", implementations=[by_inverse, "numpy-solve"], families="hilbert,kahan"
    )


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (chromium and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    flags = "headless disable-gpu disable-quic no-first-run disable-sync disable-component-update"
    for flag in [*flags.split(), "disable-background-networking", "window-size=1300,900"]:
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    with webdriver.Chrome(options, service) as driver:
        driver.set_network_conditions(offline=True, latency=0, throughput=0)
        yield driver


@pytest.fixture
def opened(browser, tmp_path):
    def open_report(results):
        write_html(matassay.Results(results, {"cpu": HOSTILE}), tmp_path / "report.html")
        browser.get((tmp_path / "report.html").as_uri())
        return lambda selector: browser.find_elements("css selector", selector)

    yield open_report
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def test_first_screen_grid_and_plots(opened, results):
    find = opened(results)
    assert "by_inverse" in find("#failures")[0].text
    assert "numpy-solve" in find("#picks")[0].text
    assert "by_inverse" not in find("#picks")[0].text
    find("#grid button.fail")[0].click()
    assert "backward error" in find("#details")[0].text
    assert results.failures[0].rerun in find("#details")[0].text
    for plot in ("condition", "work", "size", "profile"):
        assert len(find(f"#{plot} .scatterlayer .trace")) >= 2
    assert {"u", "κu", "κ²u"} <= {label.text for label in find("#condition .legendtext")}
    find("#grid input")[0].click()
    assert [label.text for label in find("#size .legendtext")] == ["numpy-solve"]


def test_plots_of_iterations(opened, browser, results):
    plots = ("history", "tolerance", "peclet")
    find = opened(results)
    assert not any(find(f"#{plot}")[0].is_displayed() for plot in plots)

    families = "sparse-poisson,sparse-convection-diffusion"
    iterative = matassay.run("sparse-solve", implementations=["cgw"], families=families)
    find = opened(iterative)
    history, tolerance, peclet = (
        browser.execute_script("return arguments[0].data", find(f"#{plot}")[0]) for plot in plots
    )
    assert all(find(f"#{plot}")[0].is_displayed() for plot in plots)
    shown = next(r for r in iterative if r.case == find("#history-case")[0].get_property("value"))
    assert list(zip(history[0]["x"], history[0]["y"], strict=True)) == list(shown.history)
    assert len(shown.history) > 10
    assert len(tolerance[0]["x"]) == 4
    assert [curve["x"] for curve in peclet] == [[0.05, 0.5, 5, 50]] * 2
    assert peclet[0]["y"] == sorted(peclet[0]["y"])


def test_names_stay_text(opened, browser, results):
    texts = dict.fromkeys(["task", "implementation", "family", "case", "message", "rerun"], HOSTILE)
    find = opened([replace(result, **texts) for result in results])
    find("#grid button")[0].click()
    assert HOSTILE in find("#details")[0].text
    assert browser.title == "matassay report"
    assert find("img, svg a[*|href='y'], a[href='y']") == []


def test_many_tasks_open_on_an_overview(opened, results):
    tasks = ["weights", "qr", "lu", "eigh", "solve"]
    find = opened([replace(result, task=task) for task in tasks for result in results])
    assert [cell.text for cell in find("#overview th")] == [
        "linear systems",
        "factorizations",
        "eigenvalues",
    ]
    find("#overview [data-task=qr]")[0].click()
    assert {row.get_attribute("data-task") for row in find("#picks tr:not([hidden])")} == {"qr"}
    find = opened([replace(result, library=HOSTILE) for result in results])
    assert HOSTILE in find("#overview")[0].text


def test_two_hundred_implementations(opened, results):
    find = opened(
        [replace(r, implementation=f"{r.implementation}-{k}") for k in range(100) for r in results]
    )
    assert len(find("#grid tbody tr")) == 200
    assert len(find("#size .legendtext")) == 6
    find("#filter")[0].send_keys("numpy-solve-42")
    assert len(find("#grid tbody tr:not([hidden])")) == 1


def test_nothing_timed_or_nothing_at_all(opened, results):
    find = opened([replace(r, seconds=None, digits=None) for r in results])
    assert find("#grid button")
    assert not any(figure.is_displayed() for figure in find("figure"))
    assert "nothing was judged" in opened([])("h1")[0].text


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"])
def test_csv_cells_are_never_formulas(results, name, tmp_path):
    write_csv(matassay.Results([replace(results[0], implementation=name)], {}), tmp_path / "r.csv")
    with (tmp_path / "r.csv").open(newline="") as file:
        (row,) = csv.DictReader(file)
    assert row["implementation"] == f"'{name}"
    assert float(row["digits"]) == results[0].digits
