"""CoolProp's back end INCOMP, on this library's coolants."""
