"""Running one fluid's kernels from Python: linking, broadcasting, threads, ufuncs and other libraries' containers."""
