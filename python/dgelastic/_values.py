"""Numbers, strings, choices and arrays, checked on their way to C and copied on their way back."""

import ctypes
import numbers
import os
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Reals: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.signedinteger[Any]]
FilePath: TypeAlias = str | bytes | os.PathLike[str]
Group: TypeAlias = str | int  # a name or a tag
Names: TypeAlias = str | Iterable[str]  # "x y" or ["x", "y"]
Extents: TypeAlias = tuple[int | None, ...]  # None stands for any length


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def to_real(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if not isinstance(value, numbers.Real):
        raise wrong_type(name, "a real number", value)
    return float(value)


def to_integer(name: str, value: object, bits: int) -> int:
    if not isinstance(value, numbers.Integral):
        raise wrong_type(name, "an integer", value)
    if int(value).bit_length() >= bits:
        raise InputError(f"{name} is out of range: {value}")
    return int(value)


def to_text(name: str, value: object) -> bytes:
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    return refuse_null(name, value.encode("utf-8", "surrogateescape"))


def to_path(name: str, value: FilePath) -> bytes:
    return refuse_null(name, os.fsencode(value))


def to_group(name: str, value: object) -> bytes:
    return to_text(name, str(value) if isinstance(value, numbers.Integral) else value)


def refuse_null(name: str, text: bytes) -> bytes:
    if b"\0" in text:
        raise InputError(f"{name} holds a null character")
    return text


def from_text(text: bytes | None) -> str:
    return (text or b"").decode("utf-8", "surrogateescape")


def to_names(names: Names) -> list[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else list(names)


def row_size(properties: Iterable[str], dimension: int) -> int:
    """The numbers that these properties of a material take at one point."""
    return sum((3 * dimension - 3) ** 2 if name == "stiffness" else 1 for name in properties)


class Choices:
    """An enum of the C API. Python spells its values as strings."""

    def __init__(self, codes: dict[str, int]) -> None:
        self.codes = codes

    def code(self, name: str, value: object) -> int:
        if not isinstance(value, str) or value not in self.codes:
            raise InputError(f"{name} must be one of {', '.join(self.codes)}; not {value!r}")
        return self.codes[value]

    def sum(self, name: str, words: Iterable[str]) -> int:
        """Rows of values follow the order of the codes, so no other order may be asked for."""
        codes = [self.code(f"each of {name}", word) for word in words]
        if any(later <= earlier or later & earlier for earlier, later in zip(codes, codes[1:])):
            raise InputError(f"{name} must come once each, in the order {', '.join(self.codes)}")
        return sum(codes)

    def word(self, code: int) -> str:
        return next(word for word, known in self.codes.items() if known == code)


def describe(shape: Extents) -> str:
    extents = ["n" if extent is None else str(extent) for extent in shape]
    return f"({', '.join(extents)}{',' if len(shape) == 1 else ''})"


def to_numbers(name: str, value: object, dtype: type[np.number[Any]]) -> NDArray[Any]:
    """An array of any shape that holds the same numbers, as C lays them out."""
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise InputError(f"{name} has masked values")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from None
    whole = issubclass(dtype, np.integer)
    if array.size > 0 and array.dtype.kind not in ("biu" if whole else "biuf"):
        found = array.dtype if array.ndim > 0 else type(value).__name__
        raise TypeError(f"{name} must hold {'integers' if whole else 'real numbers'}, not {found}")
    converted: NDArray[Any] = np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])
    if whole and not np.array_equal(converted, array):
        raise InputError(f"{name} holds an integer that is out of range")
    return converted


def to_array(name: str, value: object, dtype: type[np.number[Any]], shape: Extents) -> NDArray[Any]:
    """The same, of this shape. A last extent of 1 may be left out."""
    array = to_numbers(name, value, dtype)
    found = array.shape
    if array.ndim == len(shape) - 1 and shape[-1] == 1:
        array = array[..., np.newaxis]
    if array.ndim != len(shape) or any(a not in (None, b) for a, b in zip(shape, array.shape)):
        raise InputError(f"{name} must have the shape {describe(shape)}, not {found}")
    return array


def span(offsets: NDArray[Any]) -> int:
    """The length of the array that these offsets point into."""
    if offsets.size == 0 or offsets[0] < 0 or np.any(offsets[1:] < offsets[:-1]):
        raise InputError("offsets must not be negative, and must not fall")
    return int(offsets[-1])


def room(dtype: type[np.number[Any]], shape: tuple[int, ...]) -> NDArray[Any]:
    """An output. A negative count is left for the library to refuse."""
    return np.zeros([max(extent, 0) for extent in shape], dtype)


def copy_from(
    address: int | None, dtype: type[np.number[Any]], shape: tuple[int, ...]
) -> NDArray[Any]:
    array = room(dtype, shape)
    if address:
        ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array
