"""The boundary of an equation that holds both phases of a pure or pseudo-pure fluid."""
