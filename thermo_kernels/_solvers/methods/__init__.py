"""The methods that find a single-phase state on the equation, from the fastest to the surest."""
