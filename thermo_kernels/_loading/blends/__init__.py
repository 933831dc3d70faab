"""From a recipe to a model: the mixing parameters, the fit of its wet states, and its transport properties."""
