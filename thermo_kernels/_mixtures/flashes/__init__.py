"""The stages of each kind of input pair. `shared` has those that all of them use."""
