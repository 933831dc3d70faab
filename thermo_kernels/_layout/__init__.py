"""The memory layout of a loaded fluid: the records and tables that the kernels read."""
