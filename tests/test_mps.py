"""`--input` on MPS files."""

import pytest

import matassay
from matassay import InputError
from matassay._inputs import pose_on_files
from matassay._selection import find_task
from matassay.algorithms.simplex import simplex_bartels_golub

#: 2 ≤ x + y ≤ 5, x − z ≥ −1 and y + z = 3, with the objective x + 2y + 4z.
MODEL = """NAME small
{sense}ROWS
 N cost
 L cap
 G floor
 E sum
COLUMNS
 x cost 1 cap 1
 x floor 1
 y cost 2 cap 1
 y sum 1
{columns} z cost 4 floor -1
 z sum 1
RHS
 rhs cap 5 floor -1
 rhs sum 3
{rhs}RANGES
 range cap 3
BOUNDS
{bounds}{end}
"""
MAXIMIZE = "OBJSENSE\n MAX\n"


def posed(path):
    return pose_on_files([find_task("linprog")], [str(path)], (), insist=True)


def written(tmp_path, name="small.mps", **parts):
    defaults = {"sense": "", "columns": "", "rhs": "", "bounds": "", "end": "ENDATA"}
    (tmp_path / name).write_text(MODEL.format_map(defaults | parts))
    return tmp_path / name


@pytest.mark.parametrize(
    ("parts", "least", "remark"),
    [
        ({}, 6, "slacks added: 3"),
        ({"name": "no-suffix"}, 6, "3 constraints on 3 variables"),
        ({"sense": MAXIMIZE}, -17, "maximizes"),
        ({"sense": "OBJSENSE MAXIMIZE\n"}, -17, "maximizes"),
        ({"sense": "*SENSE:Maximize\n"}, -17, "maximizes"),
        ({"sense": MAXIMIZE, "bounds": " UP b z 1\n"}, -11, "bounded"),
        ({"bounds": " LO b x 1.5\n"}, 7.5, "bounded"),
        ({"bounds": " FX b z 0.5\n"}, 7, "bounded"),
        ({"bounds": " FR b x\n"}, 5, "split"),
        ({"bounds": " LO b z -1\n"}, 4, "split"),
        ({"bounds": " MI b x\n FX b z -3\n"}, -4, "split"),
        ({"bounds": " UP b w 1\n"}, 6, "in no constraint: 1 (w)"),
        ({"bounds": " MI b x\n UP b x -2\n FX b z -3\n"}, -4, "split"),
        ({"rhs": " rhs cost -10\n"}, 6, "constant 10"),
    ],
)
def test_every_part_of_the_model_counts(tmp_path, parts, least, remark):
    read = posed(written(tmp_path, **parts))
    assert matassay.reference_for("linprog", *read.cases[0].args)[2] == least
    assert remark in read.remarks[0]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"columns": " M 'MARKER' 'INTORG'\n w cap 1\n M 'MARKER' 'INTEND'\n"}, "integer"),
        ({"bounds": " BV b x\n"}, "integer"),
        ({"bounds": " SC b x 4\n"}, "semicontinuous"),
        ({"end": "QUADOBJ\n x x 2\nENDATA"}, "quadratic"),
        ({"end": "SOS\n S1 SOS s1\n x 1\n y 2\nENDATA"}, "SOS"),
        ({"columns": " y nowhere 1\n"}, "nowhere"),
        ({"columns": " y floor 1e-14\n"}, "ignored"),
        ({"columns": " y cap 7\n"}, "duplicate"),
        ({"columns": " y floor abc\n"}, "abc"),
        ({"columns": " y floor 1,5\n"}, "1,5"),
        ({"columns": " y floor nan\n"}, "nan"),
        ({"bounds": " UP b x -1\n"}, "bound"),
        ({"sense": "OBJNAME\n cost\n"}, "OBJNAME"),
        ({"end": ""}, "ENDATA"),
    ],
)
def test_what_cannot_be_kept_is_refused(tmp_path, parts, words):
    with pytest.raises(InputError, match=f"small.mps: .*{words}"):
        posed(written(tmp_path, **parts))


@pytest.mark.parametrize(
    ("name", "least"), [("afiro", -464.75314285714285714), ("adlittle", 225494.96316238038228)]
)
def test_netlib_to_twelve_digits(shared, name, least):
    args = posed(shared(f"data/netlib-lp/{name}.mps")).cases[0].args
    best = simplex_bartels_golub(*args)
    assert matassay.assert_accurate("linprog", lambda *_: best, *args).digits >= 12
    assert best.fun == pytest.approx(least, rel=1e-14)


def test_the_command_reads_mps(cli, shared):
    path, method = shared("data/netlib-lp/adlittle.mps"), "--impl=simplex-bartels-golub"
    done = cli("run", "linprog", "--input", path, method, "--no-timing", "--json=out.json")
    assert [(row["verdict"], row["digits"] >= 12) for row in done.rows] == [("pass", True)]
