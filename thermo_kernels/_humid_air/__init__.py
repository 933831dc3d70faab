"""Humid air as a real gas: the virial model of Herrmann, Kretzschmar and Gatley (2009), ASHRAE RP-1485.

Quantities are molar unless they say otherwise, and x is the mole fraction of water. Nearly all of the model depends on
T alone. `functions_of_T` computes that part, `tables` fits it, and the kernels in `gas` and `saturation` read it.
`solver` finds what is not given, and `driver` serves the calls.
"""
