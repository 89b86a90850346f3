"""A routine in JavaScript, through a pipe. It needs Node.js, and no package.

matassay run cholesky --plugin examples/pipe/node_plugin.py --impl node-cholesky
"""

import base64
import json
import os
from functools import cache
from pathlib import Path
from subprocess import PIPE, Popen

import numpy as np

import matassay

COMMAND = ["node", Path(__file__).resolve().with_name("routines.js")]


@cache
def child(owner):
    """One for each process, since a fork must not share a pipe. It ends when its owner does."""
    return Popen(COMMAND, stdin=PIPE, stdout=PIPE, text=True)


def encode(array):
    content = np.asarray(array, float).tobytes()
    return {"shape": array.shape, "bytes": base64.b64encode(content).decode()}


def call(routine, *arrays):
    request = json.dumps({"routine": routine, "arrays": [encode(array) for array in arrays]})
    node = child(os.getpid())
    try:
        print(request, file=node.stdin, flush=True)
        if not (line := node.stdout.readline()):
            raise RuntimeError(f"node ended with status {node.wait()}")
        reply = json.loads(line)
    except BaseException:
        # A reply that comes late would be taken for the next call's.
        node.kill()
        child.cache_clear()
        raise
    if "refusal" in reply:
        raise np.linalg.LinAlgError(reply["refusal"])
    if "bug" in reply:
        raise RuntimeError(reply["bug"])
    return np.frombuffer(base64.b64decode(reply["bytes"])).reshape(reply["shape"])


@matassay.implementation("cholesky", name="node-cholesky", dtypes="float64")
def cholesky(A):
    return call("cholesky", A)
