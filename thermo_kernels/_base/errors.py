"""The exceptions and the warning that users can catch."""

from .codes import Status


class StateError(ValueError):
    """The inputs give no state in the model's range, or the property has no value there.

    Its message gives the cause in words, and what to do about it.

    Attributes
    ----------
    status : Status
        The cause. It is OK where the state exists, and only the property is undefined.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> try:
    ...     tk.fluid("R134a").state(T=400.0, Q=1)
    ... except tk.StateError as error:
    ...     print(error.status.name)
    NO_SATURATION
    """

    def __init__(self, message: str, status: Status = Status.NO_SOLUTION) -> None:
        super().__init__(message)
        self.status = status


class StateWarning(RuntimeWarning):
    """Some elements of an array call are NaN because their states are bad.

    A call warns once, and describes its first bad state. Pass `errors="nan"` to silence it, and read "status" for the
    cause of each NaN.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> codes = tk.fluid("R134a").props("status", T=[300.0, 400.0], Q=1, errors="nan")
    >>> [tk.Status(code).name for code in codes]
    ['OK', 'NO_SATURATION']
    """


class UnknownFluidError(ValueError, LookupError):
    """No built-in fluid has this name, or this model. The message suggests similar names.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> try:
    ...     tk.fluid("amonia")
    ... except tk.UnknownFluidError as error:
    ...     print(error)
    unknown fluid 'amonia'. Did you mean 'ammonia'? fluids() lists them all.
    """


class FluidFileError(ValueError):
    """A fluid file cannot be used. The message names the file and the key.

    Examples
    --------
    >>> from pathlib import Path
    >>> import thermo_kernels as tk
    >>> _ = Path("mine.toml").write_text("format = 1")
    >>> try:
    ...     tk.load_fluid("mine.toml")
    ... except tk.FluidFileError as error:
    ...     print(str(error).split("mine.toml")[-1])
    : 'eos' is missing
    """


class UnsupportedPropertyError(ValueError):
    """The model has no equation for this property, at any state.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> try:
    ...     tk.fluid("ammonia").props("mu", T=300.0, p=1e5)
    ... except tk.UnsupportedPropertyError as error:
    ...     print(error)
    ammonia (milora1977) has no mu: the model has no transport correlation for it. Try model="helmholtz".
    """
