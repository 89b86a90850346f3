"""High-precision answers, a module for each task. Internal: use `matassay.reference_for`.

Nothing here imports `matassay.algorithms`: the judge shares no code with the judged.
"""
