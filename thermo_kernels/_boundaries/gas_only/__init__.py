"""The boundary of a historical equation that holds only the gas."""
