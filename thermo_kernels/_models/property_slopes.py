"""The properties of one phase with their first and second derivatives, as one formula.

It is the equation of state at a temperature and a density, whether or not that state is stable. The derivatives are
those of `jet`: by D = d/d(ln rho) and by H = d/d(ln tau). Units are mass-based SI.
"""

from collections.abc import Sequence

from .._simd import Real, log
from .helmholtz import Helmholtz, sum_of_terms
from .jet import Jet, Order, variables
from .mixture import Mixture
from .mixture_formulas import ideal_and_residual

FIRST_ORDER = (0, 0), (1, 0), (0, 1)
SECOND_ORDER = *FIRST_ORDER, (2, 0), (1, 1), (0, 2)
_HIGHEST = (3, 0), (2, 1), (1, 2), (0, 3)
THIRD_ORDER = *SECOND_ORDER, *_HIGHEST

RESULTS: dict[str, Sequence[Order]] = {
    **dict.fromkeys(("T", "rho", "tau", "delta", "p", "h", "s", "u", "g"), SECOND_ORDER),
    **dict.fromkeys(("cv", "cp", "a"), FIRST_ORDER),
    **dict.fromkeys(("ideal", "residual"), THIRD_ORDER),
}
"""What the formulas return, in this order. The last two are the parts of the Helmholtz energy over R T."""


def _results(R: Real, h_offset: Real, s_offset: Real, **jets: Jet) -> list[Real]:
    """Add the properties to the jets of T, rho, tau, delta and the two parts of the energy, and list all."""
    T, rho = jets["T"], jets["rho"]
    jets["ideal"] = jets["ideal"] + T**-1 * (h_offset / R) - s_offset / R
    alpha = jets["ideal"] + jets["residual"]

    def a(i: int, j: int) -> Jet:
        """D^i H^j of the energy, as a jet of the orders that are left."""
        orders = SECOND_ORDER if i + j < 2 else FIRST_ORDER
        return Jet(frozenset(orders), {(m, n): alpha[i + m, j + n] for m, n in orders})

    # These are dp/drho, dp/dT and cv, all reduced.
    stiffness, lift, cv = a(2, 0) + a(1, 0), -a(1, 1) + a(1, 0), -a(0, 2) + a(0, 1)
    jets |= {
        "p": a(1, 0) * (rho * T) * R,
        "h": (a(0, 1) + a(1, 0)) * T * R,
        "s": (a(0, 1) - a(0, 0)) * R,
        "u": a(0, 1) * T * R,
        "g": (a(0, 0) + a(1, 0)) * T * R,
        "cv": cv * R,
        "cp": (cv + lift * lift / stiffness) * R,
        "a": ((stiffness + lift * lift / cv) * T * R).sqrt(),
    }
    return [jets[name][order] for name, orders in RESULTS.items() for order in orders]


def slopes_of_fluid(equation: Helmholtz, T: Real, rho: Real, h_offset: Real, s_offset: Real) -> list[Real]:
    """The RESULTS of a fluid of fixed composition. The offsets are added to its h and s."""
    T_jet, rho_jet = variables(T, rho, *_HIGHEST)
    tau, delta = equation.reduced(T_jet, rho_jet)
    ideal, residual = sum_of_terms(equation.ideal, tau, delta) + log(delta), equation.alpha_residual(T_jet, rho_jet)
    return _results(
        equation.R, h_offset, s_offset, T=T_jet, rho=rho_jet, tau=tau, delta=delta, ideal=ideal, residual=residual
    )


def slopes_of_mixture(mixture: Mixture, T: Real, rho: Real, h_offset: Real, s_offset: Real, *x: Real) -> list[Real]:
    """The RESULTS of a mixture with the mole fractions x, none of which may be zero."""
    M, (T_jet, rho_jet) = mixture.molar_mass(x), variables(T, rho, *_HIGHEST)
    moles = rho_jet * (1 / M)
    tau, delta = T_jet**-1 * mixture.T_reducing(x), moles * mixture.v_reducing(x)
    ideal, residual = ideal_and_residual(mixture, T_jet, moles, x)
    return _results(
        mixture.R / M, h_offset, s_offset, T=T_jet, rho=rho_jet, tau=tau, delta=delta, ideal=ideal, residual=residual
    )
