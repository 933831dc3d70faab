"""Secondary coolants: incompressible liquids, whose properties are fitted functions of T at one concentration."""
