"""`matassay run` and `matassay list`, as a user calls them."""

import json
import shlex

import pytest

FUNCTIONS = """
import numpy as np

def qr(A, b):
    Q, R = np.linalg.qr(A)
    return np.linalg.solve(R, Q.T @ b)

def by_inverse(A, b):
    return np.linalg.inv(A) @ b
"""

PLUGIN = """
import matassay, mpmath, numpy as np

@matassay.task("total")
class Total(matassay.Task):
    def __init__(self, x):
        super().__init__(np.asarray(x))

    def reference(self, digits):
        with mpmath.workdps(700):
            return mpmath.fsum(self.args[0].tolist())

    def checks(self, answer, claim):
        error = abs(self.exact - float(answer))
        yield matassay.Check.of("error", error, 2.0**-53 * abs(self.args[0]).sum())

    def digits(self, answer):
        return 0.0

@matassay.family("noise", tasks=["total"], quick=[{"n": 5}])
def noise(rng, n):
    return (rng.standard_normal(n),)

matassay.implementation("total", name="[bold]good")(np.sum)
matassay.implementation("total", name="single")(lambda x: x.astype("f").sum())
"""


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "my code.py").write_text(FUNCTIONS)
    (tmp_path / "plugin.py").write_text(PLUGIN)


def rerun_command(done):
    return shlex.split(next(s for s in done.stdout.splitlines() if "    matassay run" in s))[1:]


def test_failures_are_explained_and_rerun(cli):
    words = ["--impl", "my code.py:by_inverse", "--impl", "numpy-solve", "--family", "hilbert"]
    done = cli("run", "solve", *words, "--json", "out.json", status=1)
    assert {row["implementation"] for row in done.rows} == {"by_inverse", "numpy-solve"}
    assert "does not solve any system near the one given" in done.text
    assert all(len(line) <= 80 for line in done.stdout.splitlines() if "matassay run" not in line)
    assert "\x1b" not in done.stdout + done.stderr
    (row,) = cli(*rerun_command(done), "--json", "out.json", status=1).rows
    assert row in done.rows


def test_shared_property_suggests_requires(cli):
    words = ["run", "lstsq", "--impl", "my code.py:qr", "--no-timing"]
    assert "--requires full-rank,tall" in cli(*words, status=1).text
    cli(*words, "--requires", "full-rank,tall")


def test_a_plugin_brings_its_own_task_and_family(cli):
    done = cli("run", "total", "--plugin", "plugin.py", "--json", "out.json", status=1)
    verdicts = {row["implementation"]: row["verdict"] for row in done.rows}
    assert verdicts == {"[bold]good": "pass", "single": "fail"}
    assert "[bold]good" in done.stdout
    cli(*rerun_command(done), status=1)


def test_two_functions_of_one_name_stay_apart(cli):
    words = ["--impl=numpy.linalg:solve", "--impl=scipy.linalg:solve", "--family=kahan", "--size=9"]
    rows = cli("run", "solve", *words, "--json=out.json").rows
    assert {row["implementation"] for row in rows} == {"numpy.linalg:solve", "scipy.linalg:solve"}
    assert all(row["size"] == 9 and row["seconds"] > 0 for row in rows)


def test_list(cli):
    listing = json.loads(cli("list", "--json").stdout)
    assert {"solve", "lstsq", "eigh", "svd"} <= set(listing["tasks"])
    assert "hilbert" in listing["families"]
    assert all(row["source"] and row["claim"] for row in listing["implementations"])
    assert "Karlson" in cli("list", "lstsq").stdout


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run slove", "did you mean 'solve'"),
        ("rnu", "did you mean 'run'"),
        ("run --impl housholder-qr", "did you mean 'householder-qr'"),
        ("run solve --impl gram-svd", "implements svd"),
        ("run solve --family hilbret", "did you mean 'hilbert'"),
        ("run solve --requires spdd", "did you mean 'spd'"),
        ("run solve --claim relative", "unknown solve claim"),
        ("run solve --suite fast", "choose from full, quick, speed, stress"),
        ("run solve --dtype int8", "unknown dtype"),
        ("run --case solve/hilbert/m5-n5-randm/float64", "m5-n5-random"),
        ("run solve --impl missing.py:f", "no such file"),
        ("run solve --impl numpy.linalg:solv", "did you mean 'solve'"),
        ("run --impl numpy.linalg:solve", "name the one task"),
        ("run solve --size 0", "--size"),
        ("run solve --json nowhere/out.json", "no directory"),
        ("run solve --family lauchli", "nothing was judged"),
        ("run solve --impl cholesky-solve --family kahan", "nothing was judged: requires spd"),
    ],
)
def test_bad_usage_gets_one_line(cli, command, words):
    (line,) = cli(*command.split(), status=2).stderr.splitlines()
    assert words in line
