"""What follows from a solved state: heat capacities, transport properties and derivatives."""
