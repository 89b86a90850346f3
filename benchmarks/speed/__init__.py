"""The speed targets, each a ratio beside its peer in one run: ``python -m benchmarks.speed``.

A module here is a section of docs/performance.md. It defines ``TITLE``, perhaps ``NOTE``, and
``comparisons()``, which yields `Comparison`. asv imports these modules while it looks for
benchmarks, so they import the methods inside that function.
"""
