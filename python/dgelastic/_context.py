"""Contexts, and the one that is used where none is named."""

from __future__ import annotations

import atexit
import contextvars
import ctypes
import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _generated as c
from ._callbacks import LOG, PROGRESS, ProgressFunction
from ._calls import Access, Call, check
from ._errors import ERRORS
from ._handles import Gate, Resource
from ._values import Reals, to_array, to_real

__all__ = ["Context"]

entered: contextvars.ContextVar[tuple[Context, ...]] = contextvars.ContextVar("entered", default=())


class Context(c.Context):
    """The threads or ranks that objects compute on. Objects of two contexts do not mix.

    Most programs never need one. Inside `with Context(...):` new objects belong to that context,
    and they are closed with it. `progress(stage, fraction)` is called during long work, and stops
    that work if it raises an exception. With a `communicator` of mpi4py, all of its ranks compute
    together, and must make the same calls in the same order.
    """

    _default: Context | None = None
    _default_lock = threading.Lock()

    def __init__(
        self,
        *,
        thread_count: int | None = None,
        progress: ProgressFunction | None = None,
        communicator: Any = None,
    ) -> None:
        self.progress = progress
        gate = Gate()
        resource = Resource(gate, self._kind)
        made = ctypes.byref(resource.pointer)
        if communicator is None:
            check(c.dge_context_create.in_c(made))
        else:
            check(c.dge_context_create_mpi_fortran.in_c(communicator.py2f(), made))
            atexit.register(self.close)  # before mpi4py finalises MPI
        gate.context = resource.pointer
        self._open(None, resource)
        with Call(self, Access.CHANGES) as call:
            call.run(c.dge_context_set_log, gate.context, LOG, None)
            call.run(c.dge_context_set_progress, gate.context, PROGRESS, None)
        if thread_count is not None:
            self.set_thread_count(thread_count)

    @staticmethod
    def current() -> Context:
        """That of the innermost `with` block, or else the one that the whole process shares."""
        if contexts := entered.get():
            return contexts[-1]
        with Context._default_lock:
            if Context._default is None or Context._default._resource is None:
                Context._default = Context()
            return Context._default

    @property
    def context(self) -> Context:
        return self

    def attach_geo(self) -> None:
        """Loads the add-on for NetCDF and PROJ. Grid.read() and Projection.crs() do so for you."""
        with Call(self, Access.USES) as call:
            call.run(c.dge_geo_attach, call.take("self", self, Context))

    def agree_on_maximum(self, value: float) -> float:
        """The largest number that any rank gives, so that all can take the same decision."""
        largest = ctypes.c_double(to_real("value", value))
        with Call(self, Access.USES) as call:
            context = call.take("self", self, Context)
            call.run(c.dge_context_agree_on_maximum, context, ctypes.byref(largest))
        return largest.value

    def agree_on_sums(self, values: ArrayLike) -> Reals:
        """The sum over the ranks of each of these numbers."""
        sums: Reals = to_array("values", values, np.float64, (None,)).copy()
        with Call(self, Access.USES) as call:
            context = call.take("self", self, Context)
            call.run(c.dge_context_agree_on_sums, context, len(sums), sums)
        return sums

    def close(self) -> None:
        """Closes the context and all of its objects."""
        resource = self._resource
        if resource is not None:
            with resource.gate.lock:
                super().close()
                for handle in list(resource.gate.handles):
                    handle.close()
            atexit.unregister(self.close)

    def __enter__(self) -> Context:
        entered.set((*entered.get(), self))
        return self

    def __exit__(self, *exception: object) -> None:
        entered.set(entered.get()[:-1])
        error = exception[1]
        if error is not None and self._resource is not None and self.rank_count > 1:
            # The other ranks may not have met this failure, and would wait.
            status = next((code for code, kind in ERRORS.items() if isinstance(error, kind)), 8)
            message = (str(error) or type(error).__name__).encode("utf-8", "replace")
            with Call(self, Access.USES) as call:
                context = call.take("self", self, Context)
                call.ask(c.dge_context_agree_on_status, context, status, message)
        self.close()
