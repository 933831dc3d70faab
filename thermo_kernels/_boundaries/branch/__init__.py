"""The boundary of one imposed phase. It has no dome: the gas, or the liquid, goes on as far as its spinodal."""
