"""Computing the added columns, and telling the user how that went."""
