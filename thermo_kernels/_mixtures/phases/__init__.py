"""The methods that the flashes share: evaluating a phase, finding its density, testing it, and splitting it in two."""
