"""The first contract: an equation of state is its Helmholtz energy, and everything else follows from that here.

These functions are plain Python. On NumPy arrays they serve loading and the data tools. Traced, they become a fluid's
own machine code, which the solvers call by address; so a model must be immutable and pickle, which is its cache key.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from .._simd import Real
from .jet import Jet, variables

_CURVATURE_DOUBT_OF_GAS = 0.025  # the rest of `DensityStep.error` grows as the fourth virial term does


class Equation(Protocol):
    @property
    def R(self) -> float:
        """The gas constant of the pressure, J/(kg K)."""

    @property
    def J(self) -> float:
        """The factor in dh = T ds + J v dp. It is 1 unless a source converts p v to energy inexactly."""

    def alpha(self, T: Jet, rho: Jet) -> Jet:
        """The Helmholtz energy over J R T."""


Correlation = Callable[[Real, Real], Real]
"""Viscosity or conductivity from T and rho, in SI. Where it is NaN, or not positive, the property is undefined."""


class Point(NamedTuple):
    """The Helmholtz energy and its derivatives up to second order, as the properties that they amount to."""

    p: Real
    p_rho: Real
    p_T: Real
    h: Real
    s: Real
    cv: Real


class DensityStep(NamedTuple):
    """The state after one step from a guessed density toward a given pressure."""

    v: Real
    h: Real
    s: Real
    p_rho: Real
    error: Real
    """About how far v may be off, relatively. It means nothing unless p_rho is positive."""


class Response(NamedTuple):
    """The second derivatives alone. The last two are kept apart because in thin gas they are small differences."""

    p_rho: Real
    p_T: Real
    cv: Real
    pv_by_rho: Real
    """d(p v)/d(log rho),"""
    energy_by_rho: Real
    """and the same of the internal energy over J."""


def _point(equation: Equation, T: Real, rho: Real, a: Jet) -> Point:
    RT, JR = equation.R * T, equation.J * equation.R
    return Point(
        p=rho * RT * a[1, 0],
        p_rho=RT * (a[1, 0] + a[2, 0]),
        p_T=rho * equation.R * (a[1, 0] - a[1, 1]),
        h=JR * T * (a[0, 1] + a[1, 0]),
        s=JR * (a[0, 1] - a[0, 0]),
        cv=JR * (a[0, 1] - a[0, 2]),
    )


def point(equation: Equation, T: Real, rho: Real) -> Point:
    return _point(equation, T, rho, equation.alpha(*variables(T, rho, (2, 0), (1, 1), (0, 2))))


def pressure(equation: Equation, T: Real, rho: Real) -> tuple[Real, Real]:
    """p and its slope by rho, at a fraction of the cost of a whole point."""
    here = _point(equation, T, rho, equation.alpha(*variables(T, rho, (2, 0))))
    return here.p, here.p_rho


def density_step(equation: Equation, rho_critical: float, T: Real, p: Real, T_guess: Real, rho: Real) -> DensityStep:
    """Take one step of Newton's method along the isotherm, and let h and s follow by their slopes.

    The step is corrected for the isotherm's curvature as in Halley's method. The exact curvature would add a quarter to
    the work, so it is taken from the virial series through Z and the slope, which is exact to the third coefficient.
    The arguments are the two inputs and a guess, as a flash holds them. `T_guess` is not used.
    """
    R, JR = equation.R, equation.J * equation.R
    per_rho_T = 1 / (rho * T)
    Z_wanted, v = p * per_rho_T / R, T * per_rho_T
    a = equation.alpha(*variables(T, rho, (2, 0), (1, 1)))
    stiffness, shortfall = a[1, 0] + a[2, 0], Z_wanted - a[1, 0]  # dp/drho and the lack of p, both reduced
    newton_step = shortfall / stiffness
    curvature = (2 * a[2, 0] - a[1, 0] + 1) / stiffness
    square = newton_step * newton_step
    step = newton_step - curvature * square  # relative, of the density
    s_change = (a[1, 1] - a[1, 0]) * (step - 0.5 * square)
    return DensityStep(
        v=v + v * (square - step),
        h=JR * T * (a[0, 1] + Z_wanted + (s_change - shortfall * newton_step)),
        s=JR * (a[0, 1] - a[0, 0] + s_change),
        p_rho=R * T * stiffness,
        error=square * (_CURVATURE_DOUBT_OF_GAS + 2 / rho_critical**3 * rho**3 / stiffness),
    )


def response(equation: Equation, T: Real, rho: Real) -> Response:
    a, RT = equation.alpha(*variables(T, rho, (2, 0), (1, 1), (0, 2))), equation.R * T
    here = _point(equation, T, rho, a)
    return Response(here.p_rho, here.p_T, here.cv, RT * a[2, 0], RT * a[1, 1])


def transport(equation: Equation, mu: Correlation | None, k: Correlation | None, T: Real, rho: Real) -> Sequence[Real]:
    """The `Response`, whose work conductivity shares and the Prandtl number needs; then mu and k."""
    return *response(equation, T, rho), *(f(T, rho) if f else float("nan") for f in (mu, k))


def surface_tension(correlation: Callable[[Real], Real], T: Real) -> tuple[Real]:
    return (correlation(T),)


def ideal_heat_capacity(equation: Equation, T: Real) -> tuple[Real]:
    """cp of a gas so thin that any equation is its ideal gas."""
    return (point(equation, T, 1e-30).cv + equation.J * equation.R,)


def fundamental_derivative(equation: Equation, T: Real, rho: Real) -> tuple[Real]:
    """Gamma = 1 + (d log a / d log rho) at constant s."""
    a = equation.alpha(*variables(T, rho, (3, 0), (2, 1), (1, 2), (0, 3)))

    def derivative(i: int, j: int) -> Jet:
        """With its own first derivatives."""
        return Jet(frozenset({(0, 0), (1, 0), (0, 1)}), {(m, n): a[i + m, j + n] for m, n in ((0, 0), (1, 0), (0, 1))})

    lift, cv = derivative(1, 0) - derivative(1, 1), derivative(0, 1) - derivative(0, 2)
    square = derivative(1, 0) + derivative(2, 0) + lift * lift / cv  # of the speed of sound, over R T
    heating = lift.value / cv.value  # d log T / d log rho
    return (1 + (heating + (square[1, 0] - heating * square[0, 1]) / square.value) / 2,)
