"""Model families: each turns its constants into pressure, energy and their derivatives at (T, rho)."""
