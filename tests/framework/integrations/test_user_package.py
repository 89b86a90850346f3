"""The three uses, end to end, by the very commands that their docs pages give."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from conftest import ROOT

QR = "    Q, R = np.linalg.qr(A)\n    return np.linalg.solve(R, Q.T @ b)\n"
HISTORY = {
    "comment": "    # Householder QR.\n" + QR,
    "slower": "    np.linalg.qr(A), np.linalg.qr(A)\n" + QR,
    "normal equations": "    return np.linalg.solve(A.T @ A, A.T @ b)\n",
    "nan": "    return np.full(A.shape[1], np.nan)\n",
}


def documented(page):
    """The commands of each sh block."""
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    return [block.replace("\\\n", "").splitlines() for block in blocks]


@pytest.fixture
def shell(tmp_path):
    identity = {
        f"GIT_{who}_{what}": "test" for who in ("AUTHOR", "COMMITTER") for what in ("NAME", "EMAIL")
    }
    environment = {
        **{key: value for key, value in os.environ.items() if not key.startswith("PYTEST_")},
        **identity,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }

    def run(command, status=(0,), **extra):
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path / "my project",
            env=environment | extra,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode in status, f"{command}\n{done.stdout}{done.stderr}"
        return done.stdout + done.stderr

    return run


def copy_of(example, tmp_path):
    litter = shutil.ignore_patterns("__pycache__", "*.egg-info", "build")
    return Path(
        shutil.copytree(ROOT / "examples" / example, tmp_path / "my project", ignore=litter)
    )


def test_tracking_a_history(tmp_path, shell):
    project = copy_of("fitting", tmp_path)
    source = project / "src/fitting/__init__.py"
    original = source.read_text()
    # asv keeps its machine file in the home directory; pip's settings must still be found.
    home = tmp_path / "home"
    home.mkdir()
    for name in (".pip", ".config", ".cache"):
        if (Path.home() / name).exists():
            (home / name).symlink_to(Path.home() / name)
    shell("git init -q && echo __pycache__ > .gitignore && git add . && git commit -qm start")
    set_up, (run, publish, continuous, find, compare) = documented("tracking.md")
    for command in set_up:
        shell(command, HOME=str(home))
    commits = {"start": shell("git rev-parse HEAD").strip()}
    for name, body in HISTORY.items():
        source.write_text(original.replace(QR, body))
        shell("git commit -qam change")
        commits[name] = shell("git rev-parse HEAD").strip()
        wrong = name in ("normal equations", "nan")
        shell("pytest -q -x -k hilbert", status=(int(wrong),), PYTHONDONTWRITEBYTECODE="1")

    def asv(command, status=(0,)):
        if sys.platform == "linux" and command.split()[1] in ("run", "continuous", "find"):
            command += " --launch-method forkserver"
        # pip reads these as "false". Compiling only what is imported saves half a minute.
        pip = {"PIP_NO_BUILD_ISOLATION": "0", "PIP_COMPILE": "0", "PYTHONDONTWRITEBYTECODE": ""}
        return shell(command, status, HOME=str(home), **pip)

    def asv_flags(old, new):
        table = asv(f"asv compare {commits[old]} {commits[new]}")
        return set(re.findall(r"^\| [+!] .*\.(track_(?:accuracy|failures))", table, re.MULTILINE))

    asv(run)
    assert asv_flags("start", "comment") == asv_flags("comment", "slower") == set()
    assert asv_flags("slower", "normal equations") == {"track_accuracy", "track_failures"}
    assert asv_flags("slower", "nan") == {"track_accuracy", "track_failures"}
    asv(publish)
    published = json.loads((project / ".asv/html/regressions.json").read_text())["regressions"]
    assert any("track_accuracy" in row[0] for row in published)
    shell(f"matassay compare {commits['start']} {commits['comment']} --factor 1000")
    assert "verdict: it fails" in shell("matassay compare HEAD~2 HEAD~1", status=(1,))
    assert "verdict: it fails" in shell(compare, status=(1,))
    assert "PERFORMANCE DECREASED" in asv(continuous + " --bench track_failures", status=(1,))
    assert f"Greatest regression found: {commits['normal equations'][:8]}" in asv(find)


def test_regression_testing_page(tmp_path, shell):
    project = copy_of("fitting", tmp_path)
    (init, record, plain), (old, new, compare) = documented("regressions.md")
    assert "Covered: fit (lstsq)" in shell(init)
    table = project / "pyproject.toml"
    table.write_text(table.read_text().replace("baseline =", 'families = "gaussian"\nbaseline ='))
    assert "Recorded 0 failures" in shell(record)
    assert re.search(r"\d\d passed, \d+ skipped", shell(plain))
    assert "benchmark 'lstsq/gaussian/m1-n1-" in shell(plain + " -k m1-n1 --benchmark-only")
    shell(old)
    shell(new)
    shell(compare + " --factor 1000")
    assert "No regressions" in (project / "comment.md").read_text()


def test_comparing_page(tmp_path, shell):
    project = copy_of(".", tmp_path)
    (rivals, report), (sized,) = documented("comparing.md")
    assert "by_pinv (lstsq) failed" in shell(rivals + " --family hilbert", status=(1,))
    shell(report)
    assert "by_qr" in (project / "results.csv").read_text()
    assert "power" in shell(sized + " --family gaussian --size 12 --size 25")


def test_init_overwrites_nothing_and_takes_plain_functions(tmp_path, shell):
    project = copy_of("fitting", tmp_path)
    (project / "src/fitting/__init__.py").write_text("import numpy as np\ndef fit(A, b):\n" + QR)
    (project / "asv.conf.json").write_text("mine")
    assert "install_command" in shell(
        "matassay init lstsq --impl fitting:fit --requires tall,full-rank"
    )
    assert (project / "asv.conf.json").read_text() == "mine"
    assert "wrote" not in shell("matassay init")
    assert " passed" in shell("pytest -q -k lauchli")


def install(shell, what, target):
    shell(f"python -m pip install -q --no-deps --no-build-isolation --target '{target}' {what}")
    return {"PYTHONPATH": str(target)}


def test_example_plugin_is_discovered(tmp_path, shell):
    copy_of("plugin", tmp_path)
    installed = install(shell, ".", tmp_path / "site")
    output = shell("cd .. && matassay run solve --impl example-qr --family lehmer", **installed)
    assert "All claims kept: 4 pass" in output


def test_wheel_holds_every_file_and_runs(tmp_path, shell):
    listed = subprocess.run(
        ["git", "ls-files", "-co", "--exclude-standard"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=False,
    )
    if listed.returncode:
        pytest.skip("not a git checkout")
    sources = [name for name in listed.stdout.splitlines() if (ROOT / name).is_file()]
    for name in sources:
        (tmp_path / "my project" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / "my project" / name)
    shell("python -m pip wheel -q --no-deps --no-build-isolation -w .. .")
    (wheel,) = tmp_path.glob("*.whl")
    layers = re.compile(r"src/matassay/|(?=(?:algorithms|reference|suites)/)")
    expected = {layers.sub("matassay/", name, count=1) for name in sources if layers.match(name)}
    assert {n for n in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in n} == expected
    installed = install(shell, f"'{wheel}'", tmp_path / "site")
    assert str(tmp_path) in shell(
        "cd / && python -c 'import matassay.suites as s; print(s)'", **installed
    )
    shell("cd / && python -m matassay run eigh --family hilbert --impl numpy-eigh", **installed)
