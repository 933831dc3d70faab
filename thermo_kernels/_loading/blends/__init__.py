"""From a recipe to a model: the mixing rules, and the surface of wet states that is fitted to the true equilibrium."""
