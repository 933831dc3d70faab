"""The real CoolProp's state that stands beside one of ours, and takes the calls that this library lacks."""

import copy
from typing import Any

from ._enums import input_pairs, phases
from ._flash.substance import FREE, Solution, Substance
from ._names import coolprop_name
from ._real import PassedOn, real_coolprop
from ._selection import DEFAULT_REFERENCE, Selection, reference_of


def _new_real_state(selection: Selection) -> PassedOn:
    """Make the real state on the reference states of ours, which may have been made before they were changed."""
    real, names = real_coolprop(), [*map(coolprop_name, selection.names)]
    wanted = [reference.arguments for reference in selection.references] or [DEFAULT_REFERENCE] * len(names)
    current = [reference_of(name).arguments for name in selection.names]
    changes = [row for row in zip(names, wanted, current, strict=True) if row[1] != row[2]]
    try:
        for name, arguments, _ in changes:
            real.set_reference_state(name, *arguments)
        return PassedOn("HEOS", "&".join(names))
    finally:
        for name, _, arguments in changes:
            real.set_reference_state(name, *arguments)


class Twin:
    """`has_state` says that the last update was passed on, so that reads go here too. `has_all` says that a call
    has changed its equations, so that every call goes here from then on.
    """

    def __init__(self, selection: Selection) -> None:
        self.real, self.has_state, self.has_all = _new_real_state(selection), False, False
        self._selection: Selection | None = None
        self._values: Solution | None = None

    def follow(self, selection: Selection, imposed: int, state: tuple[Substance, Solution] | None) -> None:
        """Give the real state our composition, pairs and imposed phase, and our state if there is one."""
        call = self.real.call
        if selection != self._selection:
            for first, second, parameters in selection.changed:
                indexes = selection.names.index(first), selection.names.index(second)
                for key, value in parameters._asdict().items():
                    call("set_binary_interaction_double", *indexes, key, value)
            if len(selection.fractions) > 1:
                call("set_mole_fractions", list(selection.fractions))
            self._selection, self._values = selection, None
        if state and state[1] is not self._values:
            self._set_state(*state, imposed)
        self._values = state and state[1]
        call("unspecify_phase") if imposed == FREE else call("specify_phase", imposed)

    def _set_state(self, substance: Substance, values: Solution, imposed: int) -> None:
        """Use the pairs on which CoolProp cannot fail or find another root, whichever pair gave our state."""
        call, read = self.real.call, substance.readers
        if values[5] >= 0:
            call("unspecify_phase")
            call("update", input_pairs.PQ_INPUTS, values[1], read["Q"](values))
        else:
            is_free = imposed in (FREE, phases.iphase_twophase)
            call("specify_phase", int(read["Phase"](values)) if is_free else imposed)
            call("update", input_pairs.DmolarT_INPUTS, read["Dmolar"](values), values[0])

    def __copy__(self) -> "Twin":
        twin: Any = object.__new__(Twin)
        vars(twin).update(vars(self), real=copy.copy(self.real))
        return twin
