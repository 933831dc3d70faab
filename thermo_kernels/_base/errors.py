"""The exceptions and the warning that users can catch."""

from .codes import Status


class StateError(ValueError):
    """The inputs give no state in the model's range, or the property has no value there."""

    def __init__(self, message: str, status: Status = Status.NO_SOLUTION) -> None:
        super().__init__(message)
        self.status = status
        """The cause; OK where the state exists and only the property is undefined."""


class StateWarning(RuntimeWarning):
    """Some elements of an array call are NaN because their states are bad."""


class UnknownFluidError(ValueError, LookupError):
    """No built-in fluid has this name, or this model."""


class FluidFileError(ValueError):
    """A fluid file cannot be used; the message names the key."""


class UnsupportedPropertyError(ValueError):
    """The model has no equation for this property."""
