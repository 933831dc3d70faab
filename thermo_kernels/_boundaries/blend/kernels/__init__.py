"""Finding a blend's wet state on its fitted surface."""
