"""The functions that the library calls back.

C only ever holds functions of this module, which are never freed, and as `user` a number that finds
yours. So a function that Python has collected gives an error, and not a crash.
"""

import ctypes
import inspect
import itertools
import logging
import warnings
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_char_p, c_double, c_int, c_int64, c_void_p
from functools import cache, partial
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Call, this_thread
from ._errors import InUseError, LibraryWarning
from ._values import Reals, copy_from, from_text, to_array, to_numbers, to_real, wrong_type

# Either may also take the keyword `normals`.
PlaceFunction: TypeAlias = Callable[..., ArrayLike]  # of points[count][d]
PlaceTimeFunction: TypeAlias = Callable[..., ArrayLike]  # of points[count][d] and a time
TimeFunction: TypeAlias = Callable[[float], float]
PairFunction: TypeAlias = Callable[[Reals], ArrayLike]
ProgressFunction: TypeAlias = Callable[[str, float], object]

OK, FAILED = 0, 7
LOG_WARNING = 1

PROTOTYPES = {
    "dge_function": CFUNCTYPE(c_int, c_void_p, c_int64, c_void_p, c_void_p, c_double, c_void_p),
    "dge_time_function": CFUNCTYPE(c_int, c_void_p, c_double, ctypes.POINTER(c_double)),
    "dge_projection_function": CFUNCTYPE(c_int, c_void_p, c_int64, c_void_p),
}

logger = logging.getLogger("dgelastic")


def attempt(work: Callable[..., object], *arguments: object) -> int:
    """Runs a callback for the call in progress, which gets any exception."""
    call = this_thread.call
    if call is None:
        return FAILED
    if call.failure is None:
        try:
            call.in_callback = True
            work(call, *arguments)
            call.in_callback = False
        except BaseException as error:
            call.in_callback = False
            call.fail(error)
    return OK if call.failure is None else FAILED


def store(name: str, answer: object, address: int, count: int, row: tuple[int, ...]) -> None:
    """A function returns a row for each point, or one for all."""
    name = f"the result of {name}"
    values = to_numbers(name, answer, np.float64)
    if values.shape == row or (values.ndim == 0 and row == (1,)):
        values = np.broadcast_to(values, (count, *row))
    values = to_array(name, values, np.float64, (count, *row))
    ctypes.memmove(address, values.ctypes.data, values.nbytes)


def takes_normals(function: Callable[..., object]) -> bool:
    try:
        return "normals" in inspect.signature(function).parameters
    except ValueError:  # as for some that are built in
        return False


class User:
    """Your functions that go to the library in one call, and share its `user`."""

    numbers = itertools.count(1)
    known: "WeakValueDictionary[int, User]" = WeakValueDictionary()

    def __init__(self, call: Call) -> None:
        self.number = next(self.numbers)
        self.known[self.number] = self
        self.works: dict[str, Callable[..., None]] = {}
        call.needs.append(self)

    def add(self, kind: str, name: str, function: object, work: Callable[..., None]) -> Any:
        if not callable(function):
            raise wrong_type(name, "a function", function)
        self.works[name] = work
        return entry(kind, name)

    def of_points(
        self, name: str, function: Any, dimension: int, row: tuple[int, ...], timed: bool
    ) -> Any:
        """An extent of 0 stands for the dimension of the mesh on which the function is used."""
        with_normals = callable(function) and takes_normals(function)

        def work(call: Call, count: int, points: int, normals: int, time: float, out: int) -> None:
            d = dimension or call.mesh_size.dimension
            if d == 0:
                raise InUseError(f"{name} was called where there is no mesh")
            arguments = [copy_from(points, np.float64, (count, d)), *([time] if timed else [])]
            keywords: dict[str, object] = {}
            if with_normals:
                keywords["normals"] = normals and copy_from(normals, np.float64, (count, d))
            store(name, function(*arguments, **keywords), out, count, tuple(n or d for n in row))

        return self.add("dge_function", name, function, work)

    def of_time(self, name: str, function: TimeFunction) -> Any:
        def work(_: Call, time: float, value: Any) -> None:
            value[0] = to_real(f"the result of {name}", function(time))

        return self.add("dge_time_function", name, function, work)

    def of_pairs(self, name: str, function: PairFunction) -> Any:
        def work(_: Call, count: int, pairs: int) -> None:
            store(name, function(copy_from(pairs, np.float64, (count, 2))), pairs, count, (2,))

        return self.add("dge_projection_function", name, function, work)


def dispatch(name: str, call: Call, number: int, *arguments: object) -> None:
    user = User.known.get(number)
    if user is None:
        raise InUseError(f"{name} no longer exists; keep the object that it was given to")
    user.works[name](call, *arguments)


@cache
def entry(kind: str, name: str) -> Any:
    """What C calls for every argument of this name."""
    return PROTOTYPES[kind](partial(attempt, partial(dispatch, name)))


def report_progress(call: Call, _: object, stage: bytes, fraction: float) -> None:
    progress = call.handle.context.progress
    if progress is not None:
        progress(from_text(stage), fraction)


def report_message(_: Call, __: object, level: int, message: bytes) -> None:
    if level != LOG_WARNING:
        logger.info("%s", from_text(message))
        return
    frame, depth = inspect.currentframe(), 1  # The warning belongs to the caller's line.
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    del frame
    warnings.warn(from_text(message), LibraryWarning, stacklevel=depth)


PROGRESS = CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)(partial(attempt, report_progress))
LOG = CFUNCTYPE(None, c_void_p, c_int, c_char_p)(partial(attempt, report_message))
