"""What travels between the caller and a worker, and what the worker does with it.

Only bytes, text and functions of the standard library travel. So a Dask scheduler can pass them on
without ranksat, and a worker compares versions before it unpickles anything of ours.
"""

import operator
import pickle
import pkgutil
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from .._runtime.errors import InputError
from .._runtime.limits import Cancelled, Limits

# Other versions call `serve` by this name, and read the reply OTHER_VERSION: neither may change.
_ENTRY = "ranksat._workers.remote:serve"
VERSION_NAME = "ranksat:__version__"  # for pkgutil.resolve_name

# A reply is one of these words, with its content.
DONE = "done"  # the outcome
FAILED = "failed"  # the exception
NEEDS_JOB = "needs job"  # nothing
OTHER_VERSION = "other version"  # the worker's version

Setting: TypeAlias = Callable[[], AbstractContextManager[Limits]]  # makes the limits, on a worker

_known = threading.local()  # on a worker: the job that it was sent last, and that job's key


class Request(NamedTuple):
    key: str  # of the job
    item: Any
    setting: Setting


def own_version() -> str:
    return str(pkgutil.resolve_name(VERSION_NAME))


def require_same_version(worker: str, version: object) -> None:
    """`version` is the worker's value of VERSION_NAME, or the exception that it raised."""
    own = own_version()
    if isinstance(version, ImportError | AttributeError):
        raise InputError(f"{worker} lacks ranksat; install ranksat {own} on every worker")
    if isinstance(version, str) and version != own:
        raise InputError(
            f"{worker} has ranksat {version}, but this process has {own}; "
            "install the same version on both"
        )


def call_for(request: Request, job: object) -> tuple[Any, ...]:
    """A function and its arguments, which on a worker amount to `serve(message)`.

    `job` is the pickled job, a Dask future of it, or None if the worker should have it already.
    """
    message = [own_version(), pickle.dumps(request), job]
    # This is resolve_name(_ENTRY)(message).
    return reduce, operator.call, [_ENTRY, message], pkgutil.resolve_name


def serve(message: list[Any]) -> bytes:
    """Runs on a worker. Returns the pickled reply."""
    if message[0] != own_version():
        return pickle.dumps((OTHER_VERSION, own_version()))
    _, request, job = message
    try:
        return pickle.dumps(_reply(pickle.loads(request), job))
    except Cancelled:
        return pickle.dumps((FAILED, InputError("a worker's job was cancelled; run again")))
    except Exception as failure:
        return pickle.dumps((FAILED, failure))


def _reply(request: Request, job: bytes | None) -> tuple[str, Any]:
    if getattr(_known, "key", None) != request.key:
        if job is None:
            return NEEDS_JOB, None
        _known.job = pickle.loads(job)
        _known.key = request.key
    with request.setting() as limits:
        limits.check_time()
        return DONE, _known.job(request.item, limits)
