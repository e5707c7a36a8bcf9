"""The errors and the warning that the package raises."""


class Error(Exception):
    """The base of `InputError` and `LimitError`. Catch it to handle any error that input causes."""


class InputError(Error, ValueError):
    """A file, model or argument is not valid.

    The message gives the place, the cause and the remedy. This error is also a `ValueError`.
    """


class LimitError(Error):
    """The work does not fit a limit, such as that on memory, or an executor has lost its workers.

    Nothing is left half done. The memory is free again, and the next call works.
    """


class InputWarning(UserWarning):
    """The input was read in full, but holds something that its author may not have meant."""
