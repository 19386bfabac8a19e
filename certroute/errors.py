"""The one error and the one warning that users of the package see."""


class InputError(ValueError):
    """Input that cannot be read or used. The message names the file, the line and the cause."""


class InputWarning(UserWarning):
    """Input that was read, but under an assumption, or with a part left out."""
