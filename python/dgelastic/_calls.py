"""One call of the library: its lock, its handles, and the exceptions that arise during it.

An exception cannot pass through C. So a call notes the first one, makes every callback fail from
then on, and raises it once the library has returned.
"""

from __future__ import annotations

import ctypes
import signal
import threading
from collections.abc import Callable
from enum import Enum
from functools import partial
from typing import Any

import numpy as np

from ._errors import ERRORS, Error, InputError, InUseError
from ._handles import AnyHandle, Handle, MeshSize, Resource
from ._library import Function
from ._values import from_text, wrong_type

SIGNALS = [number for number in signal.Signals if number < signal.SIGRTMIN]

context_error = Function("dge_context_error", ctypes.c_char_p, [ctypes.c_void_p])
status_text = Function("dge_status_text", ctypes.c_char_p, [ctypes.c_int])


class Access(Enum):
    READS = 0  # A callback may make such a call.
    USES = 1  # A handle that is only lent may serve it.
    CHANGES = 2


class ThisThread(threading.local):
    call: Call | None = None


this_thread = ThisThread()


def hold_back(handler: Callable[..., object], *arguments: object) -> None:
    """Stands in for a signal's handler during a call. That runs wherever Python next has control,
    which is mostly the first instant of a callback, where no `try` can catch what it raises."""
    call = this_thread.call
    try:
        handler(*arguments)
    except BaseException as error:
        if call is None or call.in_callback:
            raise
        call.fail(error)


def need_frames(count: int) -> None:
    """Nor could a `try` catch a RecursionError at that instant, so it is provoked beforehand."""
    if count > 0:
        need_frames(count - 1)


def check(status: int) -> None:
    """For the few functions that have no context, and so no message."""
    if status != 0:
        raise ERRORS.get(status, Error)(from_text(status_text.in_c(status)))


class Call:
    """A `with` block in which to call a function whose first argument is `handle`."""

    def __init__(self, handle: Handle, access: Access, name: str = "self") -> None:
        if not isinstance(handle, Handle):
            raise wrong_type(name, f"a {name.title()}", handle)
        self.handle, self.access = handle, access
        self.gate = handle._require_open().gate
        self.mesh_size = MeshSize()
        self.resources: list[Resource] = []
        self.needs: list[object] = []  # callbacks, and the keepers of handles
        self.failure: BaseException | None = None
        self.in_callback = False
        self.handlers: dict[int, Any] = {}

    def __enter__(self) -> Call:
        need_frames(12)
        self.outer = this_thread.call
        if self.outer is None and threading.current_thread() is threading.main_thread():
            for number in SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    self.handlers[number] = signal.signal(number, partial(hold_back, handler))
        this_thread.call = self
        self.gate.lock.acquire()
        return self

    def __exit__(self, *_: object) -> None:
        self.resources.clear()
        self.gate.lock.release()
        self.gate.sweep()
        this_thread.call = self.outer
        for number, handler in self.handlers.items():
            signal.signal(number, handler)
        if self.failure is not None:
            try:
                raise self.failure
            finally:
                self.failure = None  # Its traceback refers to this call.

    def fail(self, error: BaseException) -> None:
        if self.failure is None:
            self.failure = error
        elif not isinstance(error, Exception):  # Ctrl-C outranks an error, and shows it.
            error.__context__, self.failure = self.failure, error

    def take(self, name: str, handle: object, kind: type[Handle]) -> ctypes.c_void_p:
        """The pointer of an argument, which stays valid until the block ends."""
        if not isinstance(handle, kind):
            raise wrong_type(name, f"a {kind.__name__}", handle)
        resource = handle._require_open()
        if resource.gate is not self.gate:
            raise InputError(f"{name} belongs to another context")
        self.resources.append(resource)
        self.needs.append(handle._keeper)
        if self.mesh_size.dimension == 0:
            self.mesh_size = handle._mesh_size
        return resource.pointer

    def ask(self, function: Function, *arguments: object) -> Any:
        """Calls a function, and returns what it does."""
        self.admit()
        passed = [each.ctypes.data if isinstance(each, np.ndarray) else each for each in arguments]
        self.gate.depth += 1
        try:
            return function.in_c(*passed)
        finally:
            self.gate.depth -= 1

    def run(self, function: Function, *arguments: object) -> None:
        """Calls a function that returns a status."""
        status = self.ask(function, *arguments)
        if status != 0:
            message = from_text(context_error.in_c(self.gate.context))
            kind = ERRORS.get(status, Error)
            raise self.failure or kind(message + (self.name_users() if kind is InUseError else ""))

    def name_users(self) -> str:
        """A variable from an earlier turn of a loop is easily overlooked."""
        names = {type(each).__name__ for each in self.gate.handles if each._uses(self.handle)}
        return f" (open objects made from it: {', '.join(sorted(names))})" if names else ""

    def admit(self) -> None:
        name = type(self.handle).__name__
        if self.access is not Access.READS and self.gate.depth > 0:
            raise InUseError(
                f"a callback may only read from the objects of its context, and this would change "
                f"a {name}; do such work in a second Context"
            )
        if self.access is Access.CHANGES:
            if self.handle._require_open().lender is not None:
                raise InUseError(f"this {name} is only lent, and must not be changed")
            for loan in self.handle._loans:
                loan.pointer.value = None

    def prepare(self, kind: type[Handle]) -> Resource:
        """The place for a new handle."""
        return Resource(self.gate, kind._kind)

    def adopt(self, made: AnyHandle, resource: Resource, **given: Any) -> AnyHandle:
        """Makes an object stand for the handle that the call has created."""
        if made._kind == self.handle._kind:
            given = self.handle._given | given
        made._open(self.handle.context, resource, **given)
        if made._mesh_size.dimension == 0:
            made._mesh_size = self.mesh_size
        self.leave_with(made)
        return made

    def leave_with(self, handle: Handle) -> None:
        """The library has stored the call's callbacks and handles in this one."""
        handle._keeper.kept.update(each for each in self.needs if each is not handle._keeper)
