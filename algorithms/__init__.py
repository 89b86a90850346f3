"""The methods: a subpackage for each topic, a file for each method.

Each is a plain function. Import it from its topic, or fetch it with `matassay.get`.
"""
