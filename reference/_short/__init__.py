"""Answers to 20 digits or more, for inputs on which 50 would be slow.

Each refines LAPACK's answer with products that BLAS forms exactly, until the defect in the
defining equations bounds its error. That takes a well-conditioned input; on others they raise
`Unconfirmed`, or `LinAlgError` if there is nothing to start from.
"""
