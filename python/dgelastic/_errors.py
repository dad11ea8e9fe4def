"""An exception for each status of the library, and the category of its warnings."""

__all__ = [
    "CallbackError",
    "CancelledError",
    "Error",
    "FileError",
    "InputError",
    "InUseError",
    "LibraryWarning",
    "NumericError",
    "OutOfMemoryError",
    "UnsupportedError",
]


class Error(Exception):
    """A failure in the library. Its text is the library's message."""


class InputError(Error, ValueError):
    """A bad argument, or bad content in a file."""


class UnsupportedError(Error):
    """A combination that the method does not allow."""


class InUseError(Error, RuntimeError):
    """A setting that can no longer change."""


class FileError(Error, OSError):
    """A file could not be opened, read or written."""


class OutOfMemoryError(Error, MemoryError):
    """Memory ran out, or plainly would."""


class NumericError(Error, ArithmeticError):
    """A solution that is not finite, or a solve that failed."""


class CallbackError(Error):
    """One of your functions failed on another rank. On its own rank, its exception is raised."""


class CancelledError(Error):
    """Another rank stopped the work."""


class LibraryWarning(UserWarning):
    """A result may be wrong, as on a mesh that is too coarse."""


# By the values of dge_status.
ERRORS: dict[int, type[Error]] = {
    1: InputError,
    2: UnsupportedError,
    3: InUseError,
    4: FileError,
    5: OutOfMemoryError,
    6: NumericError,
    7: CallbackError,
    8: CancelledError,
}
