"""The gate of a library that already has failures: `init`, the baseline, pytest, asv, `compare`."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from released.stored_files import two_commits
from zoo import flawed

import matassay
from matassay import Check, Result, Results, Verdict
from matassay._integrations.asv import FAILED
from matassay._reporting.baseline.file import Baseline
from matassay._reporting.compare.runs import compare_runs

BASELINE = "matassay-baseline.toml"


@cache
def results_of(task, function):
    options = {"requires": flawed.ROUTINES[task][1], "timing": False}
    # Only a function that aborts needs a process of its own.
    options |= {"timeout": 60} if function.__name__ == "_aborts" else {}
    results = matassay.run(task, implementations=function, **options)
    return Results([replace(r, implementation="f") for r in results], results.environment)


def is_green(name, function, tmp_path):
    """By the baseline's file, and by `compare`."""
    task = name.partition(",")[0]
    old, new = results_of(task, flawed.ROUTINES[task][0]), results_of(task, function)
    baseline = Baseline()
    baseline.update(old, is_everything=True)
    baseline.save(tmp_path / BASELINE)
    failures = Results(Baseline.load(tmp_path / BASELINE).applied(new), {}).failures
    regressions = compare_runs(old, new, 1.5).regressions
    assert bool(failures) == bool(regressions), (failures[:1], regressions)
    return not failures


@pytest.mark.parametrize("name", flawed.HARMLESS)
def test_a_harmless_rewrite_stays_green(name, tmp_path):
    assert is_green(name, flawed.HARMLESS[name], tmp_path)


@pytest.mark.parametrize("name", flawed.REGRESSIONS)
def test_a_regression_goes_red(name, tmp_path):
    assert not is_green(name, flawed.REGRESSIONS[name], tmp_path)


def failure(ratio, condition=1e9, cause="residual", name="f", k=0):
    checks = (Check(cause, ratio),) if ratio else ()
    verdict = Verdict.ERROR if not ratio else Verdict.PASS if ratio < 30 else Verdict.FAIL
    facts = {"size": 5, "condition": condition, "checks": checks, "cause": cause}
    return Result("a task", name, "family", f"case{k}", "float64", verdict, **facts)


def recorded(results):
    baseline = Baseline()
    baseline.update(results, is_everything=True)
    return baseline


@pytest.mark.parametrize(
    ("later", "objection"),
    [
        (failure(154, condition=2), ""),
        (failure(5e6, condition=1e13), ""),
        (failure(1e5, condition=2), "a new kind of input"),
        (failure(1e9), "a much larger error"),
        (failure(50, cause="orthogonality"), "a new kind of failure (orthogonality)"),
        (failure(0, cause="crashed"), "a new kind of failure (crashed)"),
    ],
)
def test_the_rules(later, objection):
    (result,) = recorded([failure(1e6), failure(16, condition=2)]).applied([later])
    assert result.verdict.broken == bool(objection)
    assert objection in result.message


@pytest.mark.parametrize(
    ("first", "second", "verdict"), [(1e6, 110, "known"), (1e6, 1e4, "fail"), (40, 110, "fail")]
)
def test_a_second_check_may_just_fail_in_an_answer_that_is_far_off(first, second, verdict):
    later = replace(failure(first), checks=(Check("residual", first), Check("forward", second)))
    assert recorded([failure(1e6)]).applied([later])[0].verdict == verdict


def test_many_more_failures_of_a_recorded_kind_count():
    baseline = recorded([failure(1e6 if k < 4 else 1, k=k) for k in range(40)])
    for count, verdict in ((6, "known"), (20, "fail")):
        later = [failure(1e6 if k < count else 1, k=k) for k in range(40)]
        assert baseline.applied(later)[0].verdict == verdict


def test_entries_that_are_no_longer_needed():
    baseline = recorded([failure(1e6), failure(1e6, name="gone")])
    assert baseline.unneeded([failure(20)], is_everything=False) == []
    assert baseline.unneeded([failure(0.5)], is_everything=True) == [
        "f (a task, float64): residual",
        "gone (a task, float64): it did not run",
    ]


@given(st.text(min_size=1), st.floats(30, 1e299), st.floats(1, 1e20))
def test_any_name_survives_the_file(tmp_path_factory, name, ratio, condition):
    path, results = tmp_path_factory.mktemp("b") / BASELINE, [failure(ratio, condition, name, name)]
    recorded(results).save(path)
    assert Baseline.load(path).applied(results)[0].verdict == "known"


@pytest.fixture
def project(tmp_path):
    shutil.copy(flawed.__file__, tmp_path / "flawedlib.py")
    (tmp_path / "pyproject.toml").write_text('# Mine.\n[project]\nname = "flawedlib"  # kept\n')
    return tmp_path


def configure(project, text):
    path = project / "pyproject.toml"
    head = "[tool.matassay]\n"
    old = path.read_text()
    path.write_text(old.replace(head, head + text + "\n") if head in old else old + head + text)


def run_pytest(project, *words):
    command = [sys.executable, "-m", "pytest", "-q", *words]
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}
    done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    return done.returncode, done.stdout


def test_from_init_to_a_green_gate(project, cli):
    entries = [
        f'[[tool.matassay.functions]]\ntask = "{task}"\nfunction = "flawedlib:{task}"\n'
        f'requires = "{requires}"\n'
        for task, (_, requires) in list(flawed.ROUTINES.items())[1:]
    ]
    configure(project, 'families = ["hilbert", "rescaled", "gaussian-factors", "normal-entries"]\n')
    configure(project, "timing = false")
    with (project / "pyproject.toml").open("a") as file:
        file.write("".join(entries))
    assert "added flawedlib:solve" in cli("init", "solve", "--impl=flawedlib:solve").text
    assert (project / "pyproject.toml").read_text().startswith('# Mine.\n[project]\nname = "flaw')
    assert "nothing changed" in cli("init").text
    assert "add --update-baseline" in cli("run", status=1).text

    assert "Recorded" in cli("run", "--update-baseline").text
    done = cli("run", "--json=out.json")
    assert "Nothing is worse than the baseline" in done.text
    assert len(done.stdout.splitlines()) < 24
    assert {row["task"] for row in done.rows} == set(flawed.ROUTINES)
    status, shown = run_pytest(project)
    assert (status, "xfailed" in shown) == (0, True), shown

    with (project / "flawedlib.py").open("a") as file:
        file.write('solve = REGRESSIONS["lstsq, a coarser cutoff"]\n')
    assert "worse than the baseline" in cli("run", "solve", status=1).text
    assert run_pytest(project, "-x", "-k", "solve")[0] == 1
    assert "--no-project" in cli("run", "eig", status=2).stderr


COUNTED = """
import os, matassay, numpy as np
def spoilt(A):
    if len(A) == 4:
        os.abort()
    return 2 * np.linalg.inv(A) if A[0, 0] <= int(os.environ["SPOILT"]) else np.linalg.inv(A)
@matassay.family("steps", quick=[{"k": k} for k in range(1, 14)], tasks=["inverse"])
def steps(k):
    return k * np.eye(4 if k == 13 else 2)
"""


def test_pytest_counts_failures_and_survives_an_accepted_crash(project, cli, monkeypatch):
    (project / "counted.py").write_text(COUNTED)
    (project / "test_it.py").write_text("import matassay\ntest = matassay.tests_for()")
    configure(
        project,
        f'baseline = "{BASELINE}"\nfamilies = "steps"\nplugins = "counted.py"\n'
        'functions = [{ task = "inverse", function = "counted:spoilt" }]',
    )
    monkeypatch.setenv("SPOILT", "2")
    cli("run", "--update-baseline")
    assert run_pytest(project)[0] == 0
    monkeypatch.setenv("SPOILT", "12")
    status, shown = run_pytest(project, "-n", "1")
    assert status == 1
    assert "12 cases fail by forward error (family steps), where 2 did" in shown


def test_asv_tracks_only_what_is_worse(project, monkeypatch):
    recorded(matassay.run("norm", implementations=flawed.norm, timing=False)).save(project / "b")
    monkeypatch.setenv("ASV_CONF_DIR", str(project))

    def figures(function, **options):
        module = matassay.benchmarks_for("norm", function, **options)
        return module["norm__norm"]().setup_cache()["norm/norm"]

    def norm(x):
        return flawed.norm(x) * (1 + 1e-9)

    assert figures(flawed.norm)["ratio"] == figures(norm, baseline="b")["ratio"] == FAILED
    assert figures(flawed.norm, baseline="b")["failures"] == 0


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("baselin = 'b'", "did you mean 'baseline'"),
        ("jobs = 'two'", "jobs must be a whole number"),
        ("functions = ['a:b']", "a table of its own"),
        ("functions = [{task = 'solve', function = 'flawedlib:nope'}]", "names flawedlib:nope"),
        ("functions = [{task = 'solv', function = 'flawedlib:solve'}]", "did you mean 'solve'"),
        ("functions = [{task = 'det', function = 'flawedlib:det', known = {a = {}}}]", "a reason"),
        ("baseline = 'flawedlib.py'\npackage = 'flawedlib'", "is not a baseline"),
        ("jobs = ", "cannot read"),
    ],
)
def test_a_bad_table_gets_one_line(project, cli, text, complaint):
    configure(project, text)
    before = (project / "flawedlib.py").read_text()
    assert complaint in cli("run", *["--update-baseline"] * ("baseline =" in text), status=2).stderr
    assert (project / "flawedlib.py").read_text() == before


def test_known_in_the_table_names_its_checks(project, cli):
    entry = "{extreme-scale = {reason = 'the squares overflow', checks = ['finite']}}"
    configure(project, f"functions = [{{task='norm', function='flawedlib:norm', known={entry}}}]")
    rows = cli("run", "--no-timing", "--json=out.json", status=1).rows
    causes = {(row["verdict"], row["cause"]) for row in rows if row["verdict"] in ("known", "fail")}
    assert causes == {("known", "the squares overflow"), ("fail", "forward error")}


def test_an_update_says_what_has_become_worse(project, cli):
    words = "run", "norm", "--impl=mine.py:f", "--baseline=b", "--update-baseline", "--no-timing"
    for body, warning in (
        ("(x * x).sum() ** 0.5", None),
        ("(x * x).sum() ** 0.5 * (1 + (x.size > 9))", "is worse than it was"),
        ("x.summ()", "passes no case: raised AttributeError"),
    ):
        (project / "mine.py").write_text(f"def f(x): return {body}")
        text = " ".join(cli(*words).text.split())
        assert warning in text if warning else "Warning" not in text


def test_compare_leaves_a_new_functions_failures_to_its_baseline():
    old, added = [failure(1, name="old")], [failure(1e6, name="new")]
    for later, is_red in ((added, True), (recorded(added).applied(added), False)):
        comparison = compare_runs(Results(old, {}), Results(old + later, {}), 1.5)
        assert bool(comparison.regressions) == is_red


def test_a_second_init_extends_the_table(project, cli):
    assert "Nothing is covered" in cli("init").text
    assert "Covered: det (det)" in cli("init", "det", "--impl=flawedlib:det", "--github").text
    assert run_pytest(project, "--collect-only")[0] == 0
    schema = ["--builtin-schema", "vendor.github-workflows", ".github/workflows/matassay.yml"]
    subprocess.run([sys.executable, "-m", "check_jsonschema", *schema], cwd=project, check=True)


def store_two_commits(tmp_path, seconds, samples, dropped=()):
    """The old one took a second, in 9 samples."""
    (tmp_path / "asv.conf.json").write_text("{}")
    (tmp_path / "results/machine").mkdir(parents=True)
    for is_new, commit in enumerate(two_commits(tmp_path)):
        time = [[seconds if is_new else 1.0], "v", [samples if is_new else 9]]
        rows = {"time_call": time, "track_accuracy": [[3.0], "v"], "track_failures": [[0], "v"]}
        rows = {f"m.solve__f.{k}": v for k, v in rows.items() if not (is_new and k in dropped)}
        stored = {"commit_hash": commit, "env_name": "e", "params": {}, "results": rows}
        stored["result_columns"] = ["result", "version", "stats_repeat"]
        (tmp_path / f"results/machine/{commit[:8]}-e.json").write_text(json.dumps(stored))


def test_a_slowdown_between_commits_comes_with_a_warning(tmp_path, cli):
    store_two_commits(tmp_path, 14.0, 9)
    assert "if the machine was busy" in cli("compare", "HEAD~1", "HEAD", status=1).text


@pytest.mark.parametrize(
    ("dropped", "samples", "complaint"),
    [((), 9, ""), (("track_accuracy", "track_failures"), 9, "no accuracy"), ((), 1, "one sample")],
)
def test_compare_does_not_pass_on_thin_evidence(tmp_path, cli, dropped, samples, complaint):
    store_two_commits(tmp_path, 14.0 if samples == 1 else 1.0, samples, dropped)
    text = cli("compare", "HEAD~1", "HEAD", status=2 if complaint else 0).text
    assert (complaint or "No regressions") in text
    assert "slower" not in text


def test_an_update_on_a_few_cases_loses_no_record(project, cli):
    words = ["run", "solve", "--impl=flawedlib:solve", "--no-timing", "--baseline=b.toml"]
    assert "record one" in cli(*words, status=2).stderr
    cli(*words, "--family=hilbert", "--update-baseline")
    before = (project / "b.toml").read_text()
    one = "--case=solve/hilbert/m8-n8-random/float64"
    assert "left as it was" in cli(*words, one, "--update-baseline", status=2).stderr
    assert (project / "b.toml").read_text() == before
