"""The GitHub Actions workflow that `matassay init --github` writes."""

import json
import sys

_TEXT = """\
name: matassay

on: pull_request

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    env:
      PROJECT: {folder}
    steps:
      - uses: actions/checkout@v4
        with:
          path: new
      - uses: actions/checkout@v4
        with:
          path: old
          ref: ${{{{ github.event.pull_request.base.sha }}}}
      - uses: actions/setup-python@v5
        with:
          python-version: "{python}"
      - name: Install matassay
        run: python -m pip install "new/$PROJECT"/benchmarks/matassay-*.whl
      - name: Measure the base, if it is set up
        run: |
          if grep -qs "tool.matassay" "old/$PROJECT/pyproject.toml"; then
            cd "old/$PROJECT"
            python -m pip install .
            matassay run --json "$RUNNER_TEMP/old.json" || true
          fi
      - name: Judge the change against the baseline
        run: |
          cd "new/$PROJECT"
          python -m pip install .
          matassay run --json "$RUNNER_TEMP/new.json"
      - name: Compare it with the base
        if: ${{{{ !cancelled() }}}}
        run: |
          cd "$RUNNER_TEMP"
          if [ -f old.json ]; then
            matassay compare old.json new.json --markdown >> "$GITHUB_STEP_SUMMARY"
          else
            echo "The base has no results to compare with." >> "$GITHUB_STEP_SUMMARY"
          fi
"""


def workflow(folder: str) -> str:
    """For a project in that folder of its repository."""
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    # Actions would evaluate what follows "${{", even inside quotes.
    return _TEXT.format(folder=json.dumps(folder.replace("${{", "${{ '${{' }}")), python=python)
