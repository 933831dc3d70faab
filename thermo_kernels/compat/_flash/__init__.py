"""From two inputs to the state that CoolProp gives, and from that state to CoolProp's outputs.

Start at `substance`, which is what a fluid of fixed composition (`coolprop_fluid`) and a mixture of any composition
(`coolprop_mixture`) have in common.
"""
