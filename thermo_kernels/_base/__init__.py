"""What every layer shares: codes, exceptions, quantities and units."""
