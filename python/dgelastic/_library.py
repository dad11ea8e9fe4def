"""The shared libraries, and their functions."""

import ctypes
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ._errors import UnsupportedError

# A wheel holds the library itself, and other copies of the package a link to it.
LIBRARY = Path(__file__).with_name("libdgelastic.so.1").resolve()

ADD_ON_NEEDS = {"geo": "libnetcdf and PROJ", "mpi": "an MPI library"}


@cache
def load(add_on: str = "") -> ctypes.CDLL:
    if not add_on:
        try:
            return ctypes.CDLL(str(LIBRARY))
        except OSError as error:
            raise ImportError(f"dgelastic cannot load its library: {error}") from None
    try:
        return ctypes.CDLL(str(LIBRARY.with_name(f"libdgelastic_{add_on}.so.1")))
    except OSError as error:
        raise UnsupportedError(
            f"this needs the add-on libdgelastic_{add_on}. Install {ADD_ON_NEEDS[add_on]}, as "
            f"`make deps` does, and build again ({error})"
        ) from None


class Function:
    """A function of the C API. It is looked up at its first use, so add-ons load only if needed."""

    def __init__(self, name: str, result: Any, parameters: list[Any], add_on: str = "") -> None:
        self.name, self.result, self.parameters, self.add_on = name, result, parameters, add_on

    @cached_property
    def in_c(self) -> Any:
        function = load(self.add_on)[self.name]
        function.restype, function.argtypes = self.result, self.parameters
        return function
