"""Reading fluid files, built in or the user's own.

`fluid_file` is the way in. It passes a file to `helmholtz_file` and `transport_tables`, or to `gas_only_file`. All of
them read through `section`, so that every error names its key.
"""
