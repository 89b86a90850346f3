"""Accepted failures, and what counts as worse. docs/regressions.md gives the rules."""
