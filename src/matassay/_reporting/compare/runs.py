"""Comparing two results files, case by case. docs/regressions.md gives the rules."""

import math
import statistics
from collections.abc import Sequence

import numpy as np

from ..._core import registry
from ..._core.verdicts import Result, Verdict
from ..._discovery.plugins import load_installed
from ..baseline.inputs import Inputs
from ..baseline.rules import ACCEPTED, Record, drift, objections, unaccepted
from ..console import counted
from ..results import Results
from ..standings import Cause, grouped, roundoff_of
from .findings import Comparison, Finding, change

Pairs = Sequence[tuple[Result, Result]]

_FAILING = {Verdict.FAIL, Verdict.ERROR, Verdict.KNOWN}
#: Beyond this change of pace, the machine was busy. Short calls, which find their caches cold, then
#: slow by up to that power of it.
_DISTURBED, _SENSITIVITY = 1.15, 4
#: With fewer cases than this there are no statistics, and a loss is taken at face value.
_FEW = 4


def compare_runs(old: Results, new: Results, factor: float) -> Comparison:
    comparison = Comparison()
    comparison.warn_of_environments(old.environment, new.environment)
    before, after = (
        grouped(unaccepted(run), lambda r: f"{r.implementation} ({r.task})") for run in (old, new)
    )
    # The classes of inputs draw on the tasks' properties.
    load_installed({result.task for result in new})
    if any(result.seconds for result in old) != any(result.seconds for result in new):
        comparison.warnings.append("only one run was timed, so times are not compared.")
    upgraded = old.environment.get("suites") != new.environment.get("suites")
    accepted = {(r.implementation, r.case) for r in new if r.cause.startswith(ACCEPTED)}
    for subject in {**before, **after}:
        if subject not in after:
            comparison.regressions.append(Finding(subject, "vanished", "it is not in the new run"))
            continue
        earlier = {result.case: result for result in before.get(subject, [])}
        pairs = [
            (earlier[result.case], result) for result in after[subject] if result.case in earlier
        ]
        failing = [r for r in after[subject] if r.verdict.broken and r.case not in earlier]
        # Another matassay, on a dtype that the old run had, brings cases that the code never met.
        dtypes = {result.dtype for result in earlier.values()} if upgraded else set()
        if novel := [r for r in failing if r.dtype in dtypes and _is_ours(r)]:
            text = f"fails {counted(len(novel), 'case')} new to matassay, which is no regression"
            comparison.warnings.append(f"{subject} {_about(subject, '', text, novel).text}.")
        failing = [result for result in failing if result not in novel]
        # With nothing to compare them with, the baseline has the last word.
        if allowed := [r for r in failing if (r.implementation, r.case) in accepted]:
            text = f"fails {counted(len(allowed), 'new case')} that its baseline accepts"
            comparison.warnings.append(f"{subject} {text}.")
        if failing := [r for r in failing if (r.implementation, r.case) not in accepted]:
            text = f"fails {counted(len(failing), 'case')} that the old run did not try"
            comparison.regressions.append(_about(subject, "verdict", text, failing))
        if missing := len(earlier) - len(pairs):
            # A ladder ends where the time runs out, which varies.
            lacking = comparison.warnings if "budget" in new.environment else comparison.gaps
            lacking.append(f"{subject}: the new run lacks {missing} of its old cases.")
        spent = [b for a, b in pairs if b.overwrites and not a.overwrites and a.verdict.judged]
        # A file from before the suites had a digest does not say who overwrote.
        if spent and "suites" in old.environment and not any(a.overwrites for a, _ in pairs):
            text = f"now overwrites its input, on {counted(len(spent), 'case')}"
            comparison.regressions.append(_about(subject, "overwrites", text, spent))
        if pairs:
            _compare_pairs(comparison, subject, pairs, factor)
    return comparison


def _is_ours(result: Result) -> bool:
    """Whether its case is from a built-in family."""
    load_installed([result.task])
    family = registry.families.get(result.family)
    return family is not None and registry.is_built_in(registry.home_of(family.function))


def _compare_pairs(comparison: Comparison, subject: str, pairs: Pairs, factor: float) -> None:
    if pairs[0][0].claim != pairs[0][1].claim:
        claims = f"{pairs[0][0].claim} to {pairs[0][1].claim}"
        comparison.warnings.append(f"{subject}: its claim changed from {claims}.")
    _compare_verdicts(comparison, subject, pairs)
    standing = [(a, b) for a, b in pairs if not {a.verdict, b.verdict} & _FAILING]
    is_unstable = any(old.verdict in _FAILING for old, _ in pairs)
    if loss := _lost_accuracy(standing, singly=not is_unstable):
        comparison.regressions.append(Finding(subject, "accuracy", f"lost {loss}"))
    elif gain := _lost_accuracy(
        [(b, a) for a, b in standing], swapped=True, singly=not is_unstable
    ):
        comparison.improvements.append(Finding(subject, "accuracy", f"gained {gain}"))
    ratio = _compare_times(comparison, subject, pairs, factor)
    sides = list(zip(*pairs, strict=True))
    old_failures, new_failures = (sum(r.verdict.broken for r in side) for side in sides)
    old_digits, new_digits = map(_median_digits, sides)
    comparison.rows.append(
        (
            subject,
            change(old_failures, new_failures, "d"),
            change(old_digits, new_digits, ".1f"),
            f"{ratio:.2f}x" if ratio else "-",
        )
    )


def _compare_verdicts(comparison: Comparison, subject: str, pairs: Pairs) -> None:
    """By the rules of a baseline, which the old run stands for."""
    worse: list[tuple[str, Result]] = []
    for own in grouped(pairs, lambda pair: pair[1].dtype).values():
        old, new = zip(*own, strict=True)
        worse += [(why, new[k]) for k, why in objections(Record.of(old), new).items()]
    declared = {old.cause for old, _ in pairs if old.verdict is Verdict.KNOWN}
    for old_result, result in pairs:
        if old_result.verdict is Verdict.PASS and _is_evasion(result, declared):
            worse.append((f"went from pass to {result.verdict}", result))
    for _, own_worse in grouped(worse, lambda pair: pair[0].partition(" (")[0]).items():
        results = [result for _, result in own_worse]
        example = Cause(results).example
        why = next(why for why, result in own_worse if result is example)
        text = why if why[0].isdigit() else f"{counted(len(results), 'case')}: {why}"
        comparison.regressions.append(_about(subject, "verdict", text, results))
    before, after = (sum(r.verdict.broken for r in side) for side in zip(*pairs, strict=True))
    if before > (drift(after) if after else 0):
        text = f"it fails {counted(after, 'case')}, where it failed {before}"
        comparison.improvements.append(Finding(subject, "verdict", text))


def _is_evasion(result: Result, declared: set[str]) -> bool:
    """Whether a case that passed is now left unjudged, and not by the luck of rounding."""
    if result.verdict is Verdict.KNOWN:
        return result.cause not in declared
    if result.verdict is Verdict.INCONCLUSIVE:
        return bool(Inputs.of(result).family)
    return result.verdict is Verdict.SKIPPED


def _about(subject: str, kind: str, text: str, results: Sequence[Result]) -> Finding:
    cause = Cause(results)
    details = f"{text} ({cause.where}). {cause.example.case}: {cause.example.message}"
    return Finding(subject, kind, details.rstrip(": "), cause.example.rerun)


def _lost_accuracy(pairs: Pairs, *, singly: bool, swapped: bool = False) -> str:
    """How many digits were lost and where, if more than a change of rounding would explain.

    One case or family counts only with `singly`: an unstable method is right on some by luck.
    """
    loss = {
        b.case: a.digits - b.digits for a, b in pairs if not (a.digits is None or b.digits is None)
    }
    measured = [new for _, new in pairs if new.case in loss]
    groups = {f"over {len(measured)} cases": (measured, 0.5)}
    for family, members in grouped(measured * singly, lambda r: r.family).items():
        groups[f"on the family {family}"] = (members, 1.0)
    for where, (members, least) in groups.items():
        losses = [loss[result.case] for result in members]
        if len(losses) < _FEW:
            continue
        mean, standard_error = np.mean(losses), np.std(losses, ddof=1) / math.sqrt(len(losses))
        if mean >= least and mean > 4 * standard_error:
            return f"{mean:.1f} digits on average {where}"
    for old, new in sorted(pairs, key=lambda pair: -loss.get(pair[1].case, 0)) * singly:
        lost = loss.get(new.case, 0)
        if (lost >= 2 and len(measured) < _FEW) or (lost >= 3 and _worse_than_its_condition(new)):
            return f"{lost:.1f} digits on {new.case}"
        if old.worst_check and new.worst_check and new.verdict is Verdict.PASS:
            before, after = old.worst_check, new.worst_check
            if after.severity > max(0.5, 10 * before.severity):
                first, then = (after, before) if swapped else (before, after)
                ratios = change(first.ratio, then.ratio, ".2g")
                return f"accuracy on {new.case}: {after.name} ratio {ratios}"
    return ""


def _worse_than_its_condition(result: Result) -> bool:
    """Otherwise the better answer may just have been lucky."""
    roundoff = roundoff_of(result.dtype)
    return 10.0 ** -(result.digits or 0) > 10 * (result.condition or 1) * float(roundoff)


def _compare_times(
    comparison: Comparison, subject: str, pairs: Pairs, factor: float
) -> float | None:
    timed = [(old, new) for old, new in pairs if old.seconds and new.seconds]
    if not timed:
        return None
    seconds = np.array([(old.seconds, new.seconds) for old, new in timed], float)
    spreads = np.array([(old.spread or 0, new.spread or 0) for old, new in timed], float)
    # What the machine's own pace explains is no change, but it never makes one.
    paces = np.array([new.pace / old.pace if old.pace and new.pace else 1 for old, new in timed])
    if (
        change_of_pace := statistics.geometric_mean(paces)
    ) > _DISTURBED or change_of_pace < 1 / _DISTURBED:
        side = "new" if change_of_pace > 1 else "old"
        comparison.warnings.append(
            f"{subject}: the machine was slower in the {side} run, which can hide a change of "
            "time; measure again."
        )
        paces = np.full(len(paces), change_of_pace**_SENSITIVITY)
    ratios = seconds[:, 1] / seconds[:, 0]
    explained = np.clip(paces, np.minimum(ratios, 1), np.maximum(ratios, 1))[:, None]
    seconds[:, 1:] /= explained
    spreads[:, 1:] /= explained
    typical = float(np.exp(np.log(seconds[:, 1] / seconds[:, 0]).mean()))
    total = float(seconds[:, 1].sum() / seconds[:, 0].sum())
    # The total shows a slowdown that strikes only the large cases.
    if typical > factor or total <= factor:
        noise = float(np.median(spreads / seconds, axis=0).sum())
        comparison.weigh_time(subject, typical, noise, factor, "on a typical case")
    else:
        noise = float((spreads.sum(axis=0) / seconds.sum(axis=0)).sum())
        comparison.weigh_time(subject, total, noise, factor, "over all cases together")
    return typical


def _median_digits(results: Sequence[Result]) -> float | None:
    digits = [result.digits for result in results if result.digits is not None]
    return statistics.median(digits) if digits else None
