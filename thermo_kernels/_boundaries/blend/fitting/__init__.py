"""Solving a recipe's exact phase equilibrium, and fitting the surface of wet states to it.

The surface has two parts. In the body, the lines of its coordinate x are isobars. Above the body lies the cap, which
holds the critical point; there isobars turn back on themselves, so x follows r = ln(rho_liquid / rho_vapour) instead.

`wet_states.py` leads a fit through these steps. Each takes its exact states from `equilibrium.py`.

1. `continuation.py` traces lines of constant Q toward the critical point, and chooses the isobar at the cap's base.
2. `continuation.py` traces the lines from the base of the cap down to the lowest temperature.
3. `liquid_split.py` raises that temperature if the liquid splits in two.
4. `critical_core.py` fits a series across the critical point, where the equilibrium cannot be solved.
5. `wet_states.py` fits the cap, and `cap_edges.py` makes its edges agree with the equation of one phase.
   If the cap cannot be fitted, the fit starts again, and `excluded_region.py` takes the place of steps 4 and 5.
6. `wet_states.py` fits the body.

Then `envelope.py` turns the two edges of the surface into the saturation curves that every boundary has.
`_loading.blends.blend_model` starts the fit, and keeps its result on disk.
"""
