"""Mixtures whose composition is an input: `Mixture`, its calls and its states."""
