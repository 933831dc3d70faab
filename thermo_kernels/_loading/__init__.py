"""From a fluid file or a recipe to a `Model`: an equation, a phase boundary and a range."""
