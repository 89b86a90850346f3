"""NumPy's and SciPy's routines, registered like any other. Fetch them with `matassay.get`."""
