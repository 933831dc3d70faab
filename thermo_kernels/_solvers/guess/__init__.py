"""Initial guesses of T and rho, from tables that are fitted cell by cell as states first fall in them."""
