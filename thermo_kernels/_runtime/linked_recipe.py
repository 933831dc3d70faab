"""The record of a recipe that is flashed directly. To its callers it is a `LinkedFluid` like any other."""

import math
import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._boundaries.direct import kernels
from .._kernels.entries import link
from .._kernels.flash_records import Plan
from .._kernels.property_index import INDEX
from .._kernels.solution import BOUNDARY, EXTRAPOLATE, GUESS
from .._layout.mixture_layout import may_form_second_liquid
from .._loading.blends.direct_model import DirectModel
from .._mixtures.outputs import LIQUID_FRACTIONS, VAPOR_FRACTIONS
from .._mixtures.records import NO_PHASE
from .._models.mixture import Mixture
from .._simd import WIDTH
from .._simd.structs import Address, address_of
from .._simd.toolchain import with_compiler
from .._solvers import chain
from .._solvers.guess.lookup import check_inputs
from .arrays import Array
from .arrays.broadcasting import Faults
from .input_pairs import PAIRS, Pair
from .linked_fluid import LinkedFluid
from .linked_mixture import COST, LinkedMixture, in_order
from .linked_record import output_number

_PAIR_OF = {(pair.held, pair.sought): pair for pair in PAIRS.values()}
_WORTH_AN_ENVELOPE = 20_000  # the tests of so many states cost about as much as tracing the envelope
_MARGIN = 1.01  # times the cricondentherm
_CHECKED_PRESSURES, _LOWEST_CHECKED_P = 128, 1e3
_SAME_STATE = 1e-7  # relative in T and p, and absolute in Q

_mixtures: weakref.WeakValueDictionary[Mixture, LinkedMixture] = weakref.WeakValueDictionary()
"""Recipes of the same components share their kernels, so a sweep over compositions compiles them once."""


class LinkedRecipe(LinkedFluid):
    cost = COST

    def __init__(
        self,
        model: DirectModel,
        offsets: tuple[float, float],
        packed: bool,
        next_range: LinkedFluid | None,
        imposed: int = NO_PHASE,
    ) -> None:
        super().__init__(model, offsets, packed, next_range)
        self._direct, self._mixture_plans = model, np.zeros(chain.INPUT_KINDS**2, np.intp)
        self._mixture = _mixtures.get(model.mixture) or LinkedMixture(model.components, model.mixture)
        _mixtures[model.mixture] = self._mixture
        self._imposed, self._T_one_phase, self._states_flashed = int(imposed), math.inf, 0
        self.counts_states = imposed == NO_PHASE and not may_form_second_liquid(model.components)
        """Whether it is waiting until enough states have been flashed to pay for the envelope."""
        self._recipe, self.record.boundary.own_record = self.memory.new(
            kernels.RecipeRecord,
            mixture=self._mixture.address,
            z=self.memory.copy(np.array(model.z)),
            molar_mass=model.info.molar_mass,
            plans=self.memory.keep(self._mixture_plans),
        )

    def _stages_of(self, held: int, sought: int) -> dict[int, Any]:
        stages = {GUESS: check_inputs, BOUNDARY: kernels.flash_pack if self._packed else kernels.flash_float}
        return stages | ({EXTRAPOLATE: chain.extrapolate} if self._next_range else {})

    def _lay_out_tables(self, plan: Plan, held: int, sought: int) -> None:
        """The direct flash needs no tables."""

    def _first_step_formulas(self, sought: int, left_out: tuple[str, ...]) -> Any:
        """There is no stage FIRST_STEP, so nothing is compiled for it."""
        return address_of(self.record.equation)

    def _prepare_stage(self, held: int, sought: int, stage: int, kernel: Any) -> None:
        if stage == EXTRAPOLATE:
            super()._prepare_stage(held, sought, stage, kernel)
        if stage == BOUNDARY:
            self._mixture.link_energies()
            self._recipe.flash_pack = link(kernels.flash_pack, True)
            self._set_mixture_plan(held, sought)

    def _set_mixture_plan(self, held: int, sought: int) -> None:
        pair = in_order(_PAIR_OF[held, sought])
        plan = self._mixture.plan(pair.held, pair.sought, self._imposed, self._T_one_phase)
        self._mixture_plans[chain.plan_slot(held, sought)] = plan

    def _one_phase_above(self) -> float:
        """A temperature above which the recipe has one phase at every pressure, or infinity if that is not sure."""
        model = self._direct
        if not model.envelope:
            return math.inf
        if model.envelope.T_highest in model.envelope.T[[0, -1]]:  # the line ends before it turns back
            return math.inf
        # A second opinion, in case the traced line is not the outermost one.
        T, p = _MARGIN * model.envelope.T_highest, np.geomspace(_LOWEST_CHECKED_P, model.info.p_max, _CHECKED_PRESSURES)
        Q, status = np.empty(p.shape), np.empty(p.shape, np.int8)
        self.flash_as_mixture(PAIRS["T", "p"], [np.array(T), p], ("Q", "status"), [Q, status])
        return T if np.isnan(Q).all() and not status.any() else math.inf

    def _skip_needless_tests(self) -> None:
        """Skip the test of stability above the cricondentherm. That saves time, and changes no result."""
        if not self.counts_states:
            return
        self._T_one_phase, self.counts_states = self._one_phase_above(), False
        for held, sought in _PAIR_OF:
            if self._mixture_plans[chain.plan_slot(held, sought)]:
                self._set_mixture_plan(held, sought)

    def _count(self, states: int) -> None:
        """A call costs at least a whole pack. Threads may lose a count, which only delays the gain."""
        if self.counts_states:
            self._states_flashed += max(states, WIDTH)
            if self._states_flashed >= _WORTH_AN_ENVELOPE:
                with_compiler(self._skip_needless_tests)

    def flash_one(self, pair: Pair, names: tuple[str, ...], held_value: float, target: float, results: Address) -> None:
        self._count(1)
        super().flash_one(pair, names, held_value, target, results)

    def flash_arrays(
        self, pair: Pair, names: tuple[str, ...], inputs: Sequence[Array], outputs: Sequence[Array]
    ) -> Faults | None:
        self._count(outputs[0].size)
        return super().flash_arrays(pair, names, inputs, outputs)

    def flash_as_mixture(
        self, pair: Pair, inputs: Sequence[Array], names: Sequence[str], outputs: Sequence[Array]
    ) -> None:
        """Flash as a `Mixture` does, on the components' own zeros. That needs no formula of this composition's own."""
        fractions, numbers = map(np.array, self._direct.z), tuple(map(output_number, names))
        self._mixture.flash(pair, numbers, False, NO_PHASE, [*inputs, *fractions], outputs)

    def compositions(self, T: Array, p: Array, Q: Array) -> Array:
        """The mass fractions by phase, component and state, for flat arrays of wet states.

        A state does not keep them, so it is flashed again. No one pair fixes every wet state, so three are tried.
        """
        z, given = self._direct.z, {"T": T, "p": p, "Q": Q}
        of_phases = [start + i for start in (LIQUID_FRACTIONS, VAPOR_FRACTIONS) for i in range(len(z))]
        numbers, fractions = (*(INDEX[name] for name in given), *of_phases), np.full((2 * len(z), T.size), np.nan)
        for names in ("p", "Q"), ("T", "Q"), ("T", "p"):
            if not (left := np.flatnonzero(np.isnan(fractions[0]))).size:
                break
            found, inputs = np.empty((len(numbers), left.size)), [given[name][left] for name in names]
            self._mixture.flash(PAIRS[names], numbers, False, NO_PHASE, [*inputs, *map(np.array, z)], list(found))
            misses = found[0] / T[left] - 1, found[1] / p[left] - 1, found[2] - Q[left]
            is_same = np.abs(misses).max(axis=0) < _SAME_STATE
            fractions[:, left[is_same]] = found[len(given) :, is_same]
        return fractions.reshape(2, len(z), T.size)
