"""One fluid's kernels as Python functions. Each is compiled or loaded when first needed."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._kernels import dispatch, runs
from .._kernels.derived import derived, transport
from .._kernels.flash_unknown_T import region_of
from .._kernels.layout import CP_, MU_, P_, PROPERTIES, RHO_, V_
from .._kernels.linking import link
from .._kernels.rescue import rescue
from .._loading.model import Model
from .._loading.record import Image
from .._simd import compile_python
from .arrays import Array, Faults, faults_from, run

INDEX = {name: index for index, name in enumerate(PROPERTIES)}
DERIVED = PROPERTIES[CP_:]
TRANSPORT = PROPERTIES[MU_:]


def dtype_of(name: str) -> type:
    return np.int8 if name in ("phase", "status") else np.float64


class Pair(NamedTuple):
    """Two input names, in the kernels' order."""

    names: tuple[str, str]
    first: int
    second: int


def _pairs() -> dict[tuple[str, ...], Pair]:
    names = [*dispatch.PAIRS, *((first, "rho") for first, second in dispatch.PAIRS if second == "v")]
    return {order: Pair(pair, INDEX[pair[0]], INDEX[pair[1]]) for pair in names for order in (pair, pair[::-1])}


PAIRS = _pairs()


def pair_of(inputs: Mapping[str, Any]) -> Pair:
    try:
        return PAIRS[tuple(inputs)]
    except KeyError:
        offered = ", ".join(f"({first}, {second})" for first, second in dispatch.PAIRS)
        given = f"({', '.join(inputs)})" if inputs else "none"
        raise TypeError(
            f"give exactly one of the keyword pairs {offered}, with rho for v if you like; got {given}"
        ) from None


@functools.cache
def _compiled(function: Any, release_gil: bool) -> Callable[..., Any]:
    dispatcher = compile_python(function, runs.SIGNATURES[function], release_gil)
    # The entry point skips Numba's matching of argument types, which is a tenth of a scalar call.
    return dispatcher.get_overload(dispatcher.signatures[0])


class Engine:
    def __init__(self, model: Model, h_offset: float = 0.0, s_offset: float = 0.0) -> None:
        self.image = Image(model, h_offset, s_offset)
        self.record, self.address = self.image.record, self.image.address
        self.has_transport = model.transport is not None
        self._linked: set[tuple[Any, bool]] = set()

    def link(self, entry: Any, packed: bool) -> None:
        if (entry, packed) not in self._linked:
            link(self.record, self.image.constants, entry, packed=packed)
            self._linked.add((entry, packed))

    def link_flash(self, pair: Pair, *, packed: bool) -> None:
        second = V_ if pair.second == RHO_ else pair.second
        self.link(dispatch.entry_for(pair.first, second), packed)
        if dispatch.may_need_rescue(pair.first, second):
            self.link(rescue, False)
            if packed and pair.first == P_:
                self.link(region_of, True)

    def link_derived(self, with_transport: bool, *, packed: bool) -> None:
        self.link(derived, packed)
        if with_transport:
            self.link(transport, packed)

    def scalar_flash(self, pair: Pair) -> Callable[..., tuple[float, ...]]:
        """A function of (address, first, a, second, b) that gives the fields of a `Solution`."""
        self.link_flash(pair, packed=False)
        return _compiled(runs.flash_one, False)

    def scalar_derived(self) -> Callable[..., tuple[float, ...]]:
        """A function of (address, T, p, v, Q, phase, with_transport) that gives the properties in DERIVED."""
        self.link_derived(self.has_transport, packed=False)
        return _compiled(runs.derived_one, False)

    def _address_table(self, outputs: Mapping[str, Array]) -> Callable[[tuple[Array, ...]], Array]:
        if any(name in DERIVED for name in outputs):
            self.link_derived(any(name in TRANSPORT for name in outputs), packed=True)
        slots = [INDEX[name] for name in outputs]

        def addresses(chunks: tuple[Array, ...]) -> Array:
            table = np.zeros(len(PROPERTIES), np.intp)
            for slot, chunk in zip(slots, chunks, strict=True):
                table[slot] = chunk.ctypes.data
            return table

        return addresses

    def flash(self, pair: Pair, inputs: list[Array], outputs: Mapping[str, Array]) -> Faults | None:
        self.link_flash(pair, packed=True)
        flash_run, addresses = _compiled(runs.flash_run, True), self._address_table(outputs)

        def kernel(a: Array, b: Array, *results: Array) -> Faults | None:
            report = np.zeros(5)
            flash_run(
                self.address, pair.first, a.ctypes.data, pair.second, b.ctypes.data, a.size, addresses(results), report
            )
            return faults_from(report)

        return run(kernel, inputs, list(outputs.values()))

    def derive(self, state: list[Array], outputs: Mapping[str, Array]) -> None:
        """Properties in DERIVED, from the arrays T, p, v, Q and phase."""
        derived_run, addresses = _compiled(runs.derived_run, True), self._address_table(outputs)

        def kernel(*chunks: Array) -> None:
            derived_run(
                self.address, *(chunk.ctypes.data for chunk in chunks[:5]), chunks[0].size, addresses(chunks[5:])
            )

        run(kernel, state, list(outputs.values()))
