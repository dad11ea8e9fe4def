"""The objects that stand for the library's handles, and how long each of those lives."""

from __future__ import annotations

import ctypes
import threading
from collections import deque
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, NoReturn, TypeVar
from weakref import WeakSet

from ._errors import InputError
from ._library import load

if TYPE_CHECKING:
    from ._context import Context

AnyHandle = TypeVar("AnyHandle", bound="Handle")


class Gate:
    """Lets one thread at a time into a context, and destroys its handles between calls."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.context = ctypes.c_void_p()  # valid while any of its handles is
        self.depth = 0  # of calls that are inside the library
        self.handles: WeakSet[Handle] = WeakSet()
        self.dropped: deque[tuple[Any, ctypes.c_void_p]] = deque()

    def sweep(self) -> None:
        """If another thread or an outer call is at work, that one sweeps when it has done."""
        if self.lock.acquire(blocking=False):
            try:
                while self.dropped and self.depth == 0:
                    destroy, pointer = self.dropped.popleft()
                    destroy(pointer)
            finally:
                self.lock.release()


class Resource:
    """A C handle. It lives as long as its object is open, or a call or an array uses it."""

    def __init__(self, gate: Gate, kind: str, lender: Resource | None = None) -> None:
        self.pointer = ctypes.c_void_p()
        self.gate = gate
        self.lender = lender
        self.destroy = getattr(load(), f"{kind}_destroy")

    def __del__(self) -> None:
        if self.pointer and self.lender is None:
            self.gate.dropped.append((self.destroy, self.pointer))
            self.gate.sweep()


class Keeper:
    """Holds the functions that a handle may call, and the keepers of the handles that it took."""

    def __init__(self) -> None:
        self.kept: set[object] = set()


class MeshSize(NamedTuple):
    dimension: int = 0
    cell_count: int = 0


class Handle:
    """An object of the library. It is freed with its last reference, or by close()."""

    _kind: ClassVar[str]  # its type in C
    _resource: Resource | None = None
    _context: Context | None = None
    _mesh_size = MeshSize()
    _keeper: Keeper
    _given: dict[str, Any]  # the handles and the sizes that it was made from
    _loans: WeakSet[Resource]

    def __init__(self, *_: object, **__: object) -> None:
        name = type(self).__name__
        raise TypeError(f"a {name} is made by one of its class methods: see help(dgelastic.{name})")

    def _open(self, context: Context | None, resource: Resource, **given: Any) -> None:
        if hasattr(self, "_given"):
            raise TypeError(f"this {type(self).__name__} has been made already")
        self._context, self._given = context, given
        self._keeper, self._loans = Keeper(), WeakSet()
        parents = [each for each in given.values() if isinstance(each, Handle)]
        self._mesh_size = parents[0]._mesh_size if parents else MeshSize()
        self._resource = resource
        resource.gate.handles.add(self)

    def _require_open(self) -> Resource:
        resource = self._resource
        if resource is None:
            raise InputError(f"this {type(self).__name__} is closed")
        if not resource.pointer:
            raise InputError(f"this {type(self).__name__} was lent by an object that has moved on")
        return resource

    def _parent(self, name: str) -> Any:
        self._require_open()
        if name not in self._given:
            raise AttributeError(f"this {type(self).__name__} was made without a {name}")
        return self._given[name]

    def _uses(self, other: Handle) -> bool:
        parents = [each for each in self._given.values() if isinstance(each, Handle)]
        return any(each is other or each._uses(other) for each in parents)

    def _lend(self, kind: type[AnyHandle], address: int | None, **given: Any) -> AnyHandle:
        """An object for a handle that belongs to this one, and lasts until this one changes."""
        if not address:
            raise InputError(f"this {type(self).__name__} has no {kind.__name__} at present")
        lender = self._require_open()
        resource = Resource(lender.gate, kind._kind, lender)
        resource.pointer.value = address
        self._loans.add(resource)
        lent = kind.__new__(kind)
        lent._open(self.context, resource, **given)
        lent._keeper = self._keeper
        return lent

    @property
    def context(self) -> Context:
        """The context that it belongs to."""
        if self._context is None:
            raise InputError(f"this {type(self).__name__} was never made")
        return self._context

    def close(self) -> None:
        """Ends this object's use. Objects and arrays that were made from it keep working."""
        self._resource = None
        self._given, self._keeper = {}, Keeper()

    def __enter__(self: AnyHandle) -> AnyHandle:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled")

    def __repr__(self) -> str:
        return f"<dgelastic.{type(self).__name__}{'' if self._resource else ', closed'}>"
