"""From two inputs to the state that CoolProp gives, where that differs from what a `Fluid` gives.

Start at `coolprop_fluid`, which calls the other modules.
"""
