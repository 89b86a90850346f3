"""Linear programs in MPS files, read by HiGHS and brought to standard form."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import scipy.sparse

from .._errors import InputError

#: HiGHS would otherwise drop small entries, refuse large ones and make large costs infinite.
_OPTIONS = {
    "log_to_console": False,
    "small_matrix_value": 1e-12,
    "large_matrix_value": np.inf,
    "infinite_cost": np.inf,
}
#: HiGHS overlooks "OBJSENSE MAXIMIZE" on one line, and the comment that PuLP writes.
_MAXIMIZES = re.compile(r"^(OBJSENSE\s+|\*SENSE:)MAX", re.MULTILINE | re.IGNORECASE)


def recognizes(name: str, text: str) -> bool:
    return name.endswith(".mps") or bool(re.search(r"^ROWS\s*$", text[:10_000], re.MULTILINE))


def read(text: str) -> tuple[dict[str, Any], tuple[str, ...]]:
    """c, A and b of an equivalent program, min cᵀx with A x = b and x ≥ 0; and what was changed.

    Nothing is rounded: bounds become rows, where shifting a variable would round b.
    """
    lp = _parse(text)
    stored = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    A = scipy.sparse.csc_array(stored, shape=(lp.num_row_, lp.num_col_))
    c, least = np.array(lp.col_cost_), np.array(lp.col_lower_)
    remarks = [f"from {lp.num_row_} constraints on {lp.num_col_} variables"]
    if lp.sense_.name == "kMaximize" or _MAXIMIZES.search(text):
        c = -c
        remarks.append("c negated, since the file maximizes")
    if lp.offset_:
        remarks.append(f"without the constant {lp.offset_:g} of the objective")

    if unused := np.flatnonzero(np.diff(A.indptr) == 0).tolist():
        # A misspelt name under BOUNDS makes such a variable.
        remarks.append(f"variables in no constraint: {len(unused)} ({lp.col_names_[unused[0]]})")

    # x ≥ 0 already says a lower bound of zero.
    floor, ceiling = np.where(least == 0, -np.inf, least), np.array(lp.col_upper_)
    if ambiguous := np.flatnonzero((least == 0) & (ceiling < 0)).tolist():
        raise InputError(
            f"{lp.col_names_[ambiguous[0]]} has a negative upper bound and no lower bound below "
            "it, which solvers read in different ways"
        )
    if bounded := np.count_nonzero(np.isfinite(floor) | np.isfinite(ceiling)):
        remarks.append(f"bounded variables given rows: {bounded}")
    A = scipy.sparse.vstack([A, scipy.sparse.eye_array(len(c))], format="csr")
    A, b, slacks = _equations(A, np.append(lp.row_lower_, floor), np.append(lp.row_upper_, ceiling))
    if len(signed := np.flatnonzero(least < 0)):
        remarks.append(f"variables split into two signs: {len(signed)}")
    remarks.append(f"slacks added: {slacks.shape[1]}")
    A = scipy.sparse.hstack([A, -A[:, signed], slacks], format="csr")
    c = np.concatenate([c, -c[signed], np.zeros(slacks.shape[1])])
    return {"c": c, "A": A, "b": b}, tuple(remarks)


def _equations(A: Any, lower: Any, upper: Any) -> tuple[Any, Any, Any]:
    """The rows, right side and slack columns of lower ≤ A x ≤ upper. A range makes two rows."""
    capped = np.flatnonzero(np.isfinite(upper))
    floored = np.flatnonzero(np.isfinite(lower) & (lower != upper))
    signs = np.append(lower[capped] != upper[capped], np.full(len(floored), -1.0))
    slacks = scipy.sparse.diags_array(signs, format="csc")[:, np.flatnonzero(signs)]
    return A[np.append(capped, floored)], np.append(upper[capped], lower[floored]), slacks


def _parse(text: str) -> Any:
    """The file's model, unless HiGHS had to ignore any of it or it is no linear program."""
    import highspy

    if not re.search(r"^ENDATA", text, re.MULTILINE):
        raise InputError("it has no ENDATA line, so it is cut short or is not an MPS file")
    if re.search(r"^OBJNAME", text, re.MULTILINE):
        raise InputError("OBJNAME is not supported: make the objective the first N row instead")
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    with TemporaryDirectory() as folder:
        # HiGHS chooses its reader by the suffix, and tells only its log what it ignored.
        copy, log = Path(folder, "model.mps"), Path(folder, "log")
        copy.write_text(text, encoding="utf-8")
        highs.setOptionValue("log_file", str(log))
        status = highs.readModel(str(copy))
        highs.setOptionValue("log_file", "")
        complaints = re.findall(
            r"^(?:WARNING|ERROR):\s*(.*)", log.read_text(errors="replace"), re.M
        )
    # Names with spaces only make it turn to the reader for fixed columns.
    complaints = [line for line in complaints if "fixed format" not in line]
    if complaints or status == highspy.HighsStatus.kError:
        reason = complaints[0].replace(str(copy), "the file") if complaints else "it is malformed"
        raise InputError(f"the MPS reader reports: {reason}")
    model = highs.getModel()
    if any(kind != highspy.HighsVarType.kContinuous for kind in model.lp_.integrality_):
        raise InputError("it has integer or semicontinuous variables, so it is no linear program")
    if model.hessian_.dim_:
        raise InputError("it has a quadratic objective, so it is no linear program")
    if not (model.lp_.num_col_ and model.lp_.num_row_):
        raise InputError("it has no variables or no constraints")
    return model.lp_
