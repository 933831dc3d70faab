"""A mixture's record, with just those kernels and formulas linked into it that its calls have needed."""

import ctypes
import functools
import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.once import once
from .._base.quantities import QUANTITIES, Group
from .._kernels.entries import link
from .._kernels.property_index import H_, INDEX, P_, Q_, S_, T_, U_, V_
from .._layout.mixture_layout import lay_out_mixture
from .._loading.blends.binary_parameters import Component
from .._loading.blends.blend_transport import mixing_rules
from .._mixtures import chain
from .._mixtures.driver import TILE_FLOATS, flash_mixture_block
from .._mixtures.flashes import given_quality, given_T_and_p, on_isobar, other_pairs, shared
from .._mixtures.outputs import LIQUID_FRACTIONS, MixtureRequest
from .._mixtures.records import MOST_COMPONENTS, NO_PHASE, MixturePlan
from .._models import mixture_formulas
from .._models.mixture import Mixture
from .._simd import WIDTH
from .._simd.alignment import aligned_empty
from .._simd.emission import Part, compile_formula
from .._simd.structs import Address, Memory, dtype_of
from .._simd.toolchain import with_compiler
from .._solvers.drivers.array_call import FaultRecord
from .._solvers.properties.derivatives import DERIVATIVES
from .arrays import Array
from .arrays.blocks import run_blocks
from .arrays.broadcasting import Faults
from .c_api import clear_float_flags
from .input_pairs import Pair

_WORD = ctypes.c_ssize_t
_TAKEN_BY_THE_INNER_FLASH = (Q_, V_, S_, H_, U_)
"""Of a pair without p, the input that comes first here."""
COST = 32  # a mixture's state takes at least as long as so many of a pure fluid's
_NAMES = list(QUANTITIES)
_WITHOUT_REDUCING_PAIRS = ("isotherm", "residual_parts", "ideal_parts")
"""The formulas that do not use the pairs' reducing parameters, and so are not compiled again when those change."""


def in_order(pair: Pair) -> Pair:
    """The same two inputs, as a mixture's flash holds and seeks them."""
    if pair.held in (T_, P_):
        return pair
    is_swapped = _TAKEN_BY_THE_INNER_FLASH.index(pair.held) < _TAKEN_BY_THE_INNER_FLASH.index(pair.sought)
    return Pair(pair.names[::-1], pair.sought, pair.held) if is_swapped else pair


def _stages_of(held: int, sought: int, is_tested: bool) -> tuple[list[Any], tuple[int, int] | None]:
    """The kernel of each stage of `chain`, and the pair that those kernels flash in their searches."""
    if sought == P_:
        feed, restart, rescue = (
            given_T_and_p.feed_at_T_and_p,
            given_T_and_p.restart_from_estimates,
            given_T_and_p.exchange_phases,
        )
    elif sought == Q_ and held in (T_, P_):
        feed, restart, rescue = (
            given_quality.estimate_split,
            given_quality.follow_quality_line,
            given_quality.scan_for_quality,
        )
    elif held == P_:
        feed, restart, rescue = on_isobar.feed_on_isobar, on_isobar.bisect_on_isobar, on_isobar.bisect_on_isobar
    else:
        return [other_pairs.search_pressure if sought in (V_, S_) else other_pairs.scan_pressure], (P_, sought)
    if not is_tested:
        return [feed], None
    test_split = given_quality.test_quality_split if sought == Q_ else shared.test_split
    return [feed, shared.test_feed, shared.split, restart, test_split, rescue], None if sought == P_ else (
        T_,
        P_,
    )


@functools.cache
def _block_kernel() -> Any:
    return ctypes.CFUNCTYPE(*[_WORD] * 7)(link(flash_mixture_block, True))


class _OneState(threading.local):
    """Each thread's memory for `LinkedMixture.flash_one`. `values` holds the inputs, and then the outputs."""

    def __init__(self) -> None:
        self.values = (ctypes.c_double * (len(_NAMES) + 4 * MOST_COMPONENTS))()
        operands = np.array([(ctypes.addressof(self.values) + 8 * i, 0, 8) for i in range(len(self.values))], np.intp)
        room, faults = aligned_empty((TILE_FLOATS,), np.float64, 8 * WIDTH), np.zeros(1, dtype_of(FaultRecord))
        self._arrays = room, operands, faults
        self.arguments = room.ctypes.data, 1, 1, operands.ctypes.data, faults.ctypes.data


_one_state = functools.cache(_OneState)


class LinkedMixture:
    def __init__(self, components: Sequence[Component], mixture: Mixture) -> None:
        self._components, self.mixture, self.memory = components, mixture, Memory()
        self.record, self.address = lay_out_mixture(components, mixture, self.memory)
        self._plans: dict[tuple[int, int, int, float], Address] = {}
        self._requests: dict[tuple[Any, ...], Address] = {}

    def _compile(self, name: str, part: Part = "whole", *constants: Any) -> Address:
        mixture = self.mixture
        if name in _WITHOUT_REDUCING_PAIRS:
            T_pure, v_pure = replace(mixture.T_reducing, pairs=()), replace(mixture.v_reducing, pairs=())
            mixture = replace(mixture, T_reducing=T_pure, v_reducing=v_pure)
        formula = functools.partial(getattr(mixture_formulas, name), mixture, *constants)
        fractions = 0 if name == "ideal_parts" else len(mixture.equations)
        return self.memory.keep_code(compile_formula(formula, part, True, True, fractions=fractions))

    def _link_formula(self, name: str) -> None:
        m = self.record
        if getattr(m, name):
            return
        if name == "isotherm":
            m.prepare_isotherm = self._compile(name, "first")
            m.isotherm_size = ctypes.CFUNCTYPE(ctypes.c_int32, _WORD)(int(m.prepare_isotherm))(0)
        setattr(m, name, self._compile(name, "rest" if name == "isotherm" else "whole"))

    @once
    def _transport(self) -> Address:
        return self._compile("transport", "whole", mixing_rules([component.model for component in self._components]))

    def link_energies(self) -> None:
        """Link the formulas with which `results.finish` computes h and s."""
        self._link_formula("residual_parts")
        self._link_formula("ideal_parts")

    def plan(self, held: int, sought: int, imposed: int = NO_PHASE, T_one_phase: float = math.inf) -> Address:
        """The address of a `MixturePlan`, with all that it needs linked. Call it through `with_compiler`.

        Above `T_one_phase` it skips the stability test. That is for a caller that keeps to one composition.
        """
        if (key := (held, sought, imposed, T_one_phase)) not in self._plans:
            kernels, inner = _stages_of(held, sought, imposed == NO_PHASE)
            self._link_formula("isotherm")
            if sought != P_ or imposed == NO_PHASE:
                self._link_formula("residual_parts")
            if sought != P_ and (sought != Q_ or held not in (T_, P_)):
                self._link_formula("ideal_parts")
            stages = np.zeros(len(chain.STAGES), np.intp)
            stages[: len(kernels)] = [link(kernel, True) for kernel in kernels]
            self._plans[key] = self.memory.new(
                MixturePlan,
                held=held,
                sought=sought,
                imposed=imposed,
                T_one_phase=T_one_phase,
                stages=self.memory.keep(stages),
                inner=self.plan(*inner, imposed, T_one_phase) if inner else 0,
            )[1]
        return self._plans[key]

    def _new_request(self, pair: Pair, outputs: tuple[int, ...], by_mass: bool, imposed: int) -> Address:
        names = {_NAMES[number] for number in outputs if number < len(_NAMES)}
        groups = {QUANTITIES[name].group for name in names}
        has_components = any(LIQUID_FRACTIONS <= number < DERIVATIVES for number in outputs)
        has_response = bool(groups & {Group.RESPONSE, Group.IDEAL_GAS}) or "Pr" in names or max(outputs) >= DERIVATIVES
        has_energies = has_response or bool(names & {"h", "s", "u", "g"})
        if has_energies:
            self.link_energies()
        if has_components:
            self._link_formula("residual_parts")
        if Group.CURVATURE in groups:
            self._link_formula("fundamental_derivative")
        address = self.memory.new(
            MixtureRequest,
            mixture=self.address,
            plan=self.plan(pair.held, pair.sought, imposed),
            first_input=INDEX[pair.names[0]],
            second_input=INDEX[pair.names[1]],
            by_mass=by_mass,
            output_count=len(outputs),
            outputs=self.memory.copy(np.array(outputs, np.intp)),
            clear_float_flags=clear_float_flags(),
            needs_energies=has_energies,
            needs_response=has_response,
            needs_curvature=Group.CURVATURE in groups,
            needs_components=has_components,
            needs_dew_point=bool(names & {"T_dew", "superheat"}),
            needs_bubble_point=bool(names & {"T_bubble", "subcooling"}),
            saturation_plan=self.plan(P_, Q_) if Group.SATURATION in groups else 0,
            transport=self._transport if Group.TRANSPORT in groups else 0,
        )[1]
        _block_kernel()
        return self._requests.setdefault((pair, outputs, by_mass, imposed), address)

    def flash(
        self,
        pair: Pair,
        numbers: tuple[int, ...],
        by_mass: bool,
        imposed: int,
        inputs: Sequence[Array],
        outputs: Sequence[Array],
    ) -> Faults | None:
        """Flash arrays of states. The inputs are the pair, `in_order`, and then the fractions."""
        key = pair, numbers, by_mass, imposed
        request = self._requests.get(key) or with_compiler(lambda: self._new_request(*key))

        def flash_block(*block: int) -> None:
            room = aligned_empty((TILE_FLOATS,), np.float64, 8 * WIDTH)
            _block_kernel()(request, room.ctypes.data, *block)

        return run_blocks(flash_block, inputs, outputs, COST)

    def flash_one(self, pair: Pair, numbers: tuple[int, ...], imposed: int, *inputs: float) -> list[float]:
        """Flash one state with little overhead. The inputs are the pair, `in_order`, and then the mole fractions.

        The outputs must be floats, so not the phase or the status. They are NaN if the state is refused.
        """
        key, memory, count = (pair, numbers, False, imposed), _one_state(), len(inputs)
        request = self._requests.get(key) or with_compiler(lambda: self._new_request(*key))
        values: Any = memory.values
        values[:count] = inputs
        _block_kernel()(request, *memory.arguments)
        return values[count : count + len(numbers)]
