"""Assertions that the tests of every task share."""

import matassay


def assert_keeps_claims(task, *names, **options):
    """Every implementation of the task, or those named, keeps its claim on a suite."""
    results = matassay.run(task, implementations=names, timing=False, **options)
    assert results.ok, str(results)
    assert not [r.case for r in results if r.cause.startswith("no reference")]
    ran = {r.implementation for r in results}
    assert {r.implementation for r in results if r.verdict == "pass"} == ran
    return results


def assert_caught(task, implementation, **options):
    """It fails a check, and not merely by raising. Returns the names of the failed checks."""
    results = matassay.run(task, implementations=[implementation], timing=False, **options)
    failed = {r.cause for r in results if r.verdict == "fail"} - {"shape"}
    assert failed, str(results)
    return failed
