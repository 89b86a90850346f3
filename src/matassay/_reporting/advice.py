"""What a run can tell the author: likely causes, requirements to declare, and what was left out."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from .._core.cases import ODDITIES
from .._core.registry import HALVES, INTEGERS, families, tasks
from .._core.verdicts import BY_DEFAULT, WEAKER_CLAIM, Result, Verdict
from .standings import grouped

_MOST_CAUSES = 2


def untried(results: Sequence[Result]) -> str:
    """What a run of suites left out for some implementation, and the options that add it."""
    ran = [r for r in results if r.family in families]
    if len({result.case for result in ran}) < 2:
        return ""
    kinds: dict[str, str] = {}
    for (task, _), own in grouped(ran, lambda r: (r.task, r.implementation)).items():
        dtypes, tags = {r.dtype for r in own}, {tag for r in own for tag in r.properties}
        designs = [f.design for f in families.values() if f.design and task in f.tasks]
        # A task that can be complex tells which of its inputs are real.
        is_real = task in tasks and "real" not in tasks[task].properties
        left = {
            "complex input": not (is_real or dtypes & {"complex128", "complex64"}),
            "float32": "float32" not in dtypes,
            "16-bit types": task in tasks and tasks[task]._takes_halves and not dtypes & {*HALVES},
            "integers": not dtypes & set(INTEGERS),
        }
        # A library's routine has had all that it takes.
        if not own[0].library:
            kinds |= {kind: "--dtype all" for kind in left if left[kind]}
            if "several-right-sides" not in tags and any("sides" in d.axes for d in designs):
                kinds["several right sides"] = "--accepts several-right-sides"
        if "nonfinite" not in tags and any(design.poisoned for design in designs):
            kinds["NaN and infinity"] = "--suite stress"
    options = grouped(
        sorted(kinds, key=lambda kind: (kinds[kind] != "--dtype all", kinds[kind])),
        kinds.__getitem__,
    )
    return "; ".join(f"{', '.join(names)} ({option})" for option, names in options.items())


def shared_hints(results: Iterable[Result]) -> list[str]:
    """The main causes of one implementation's failures, and a claim that all of them keep."""
    failed = [result for result in results if result.verdict.broken]
    counts = Counter(hint for result in failed for hint in result.hints)
    claims = [hint for hint in counts if hint.startswith(WEAKER_CLAIM)]
    said, unexplained = [], failed
    for _ in range(_MOST_CAUSES):
        # Hints that differ only in a number at their end are of one kind.
        pairs = ((hint, result) for result in unexplained for hint in result.hints)
        kinds = grouped(
            (p for p in pairs if p[0] not in claims), lambda p: p[0].rstrip("0123456789")
        )
        stem, own = max(kinds.items(), key=lambda item: len(item[1]), default=("", []))
        if len(own) < max(len(failed) / 5, min(len(failed), 2), 1):
            break
        numbers = sorted({hint[len(stem) :] for hint, _ in own}, key=lambda text: (len(text), text))
        share = "every failure" if len(own) == len(failed) else f"{len(own)} of the failures"
        said.append(
            f"Likely cause{f' of {share}' if failed[1:] else ''}: {stem}{' or '.join(numbers)}."
        )
        explained = {id(result) for _, result in own}
        unexplained = [result for result in unexplained if id(result) not in explained]
    kept = [hint for hint in claims if counts[hint] + counts[hint + BY_DEFAULT] == len(failed)]
    return said + [f"I{hint[1:]}." for hint in kept if not hint.endswith(BY_DEFAULT)][:1]


def advice_on(task: str, results: Sequence[Result]) -> list[str]:
    return [*shared_hints(results), *filter(None, [requires_advice(task, results)])]


def requires_advice(task: str, results: Sequence[Result]) -> str:
    """What all the failures of one implementation have in common, if anything."""
    opposites = {usual: odd for odd, usual in ODDITIES.items() if odd != "nonfinite"}
    opposites |= tasks[task].properties if task in tasks else {}
    required = _missing_requirements(results, opposites)
    if not required:
        return ""
    shared = " or ".join(opposites[tag] for tag in required)
    declaration = "{" + ", ".join(f'"{tag}"' for tag in required) + "}"
    return (
        f"Every failing input is {shared}. If the function is not meant for those, declare "
        f"requires={declaration} or pass --requires {','.join(required)}."
    )


def _missing_requirements(results: Sequence[Result], opposites: Mapping[str, str]) -> list[str]:
    """The few properties that, if required, would rule out every failure and little else."""

    def tags_of(result: Result) -> set[str]:
        return {*result.properties, *(ODDITIES[t] for t in ODDITIES if t not in result.properties)}

    failed = [tags_of(r) for r in results if r.verdict.broken]
    passed = [tags_of(r) for r in results if r.verdict is Verdict.PASS]
    useful = [tag for tag in opposites if any(tag not in tags for tags in failed)]
    best: tuple[str, ...] = ()
    # A requirement that would throw out most of what works is no advice.
    most_kept = len(passed) // 2
    for size in (1, 2, 3):
        for required in combinations(useful, size):
            if any(tags.issuperset(required) for tags in failed):
                continue
            kept = sum(tags.issuperset(required) for tags in passed)
            # Where nearly all the excluded cases pass, the shared property is a coincidence.
            telling = len(failed) >= (len(passed) - kept) / 2 or (
                size == 1 and kept > len(passed) * 0.8 and len(failed) > 2
            )
            if telling and kept > most_kept:
                best, most_kept = required, kept
    return list(best)
