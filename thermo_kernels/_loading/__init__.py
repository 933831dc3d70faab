"""From a fluid file to the constants and fitted curves that the kernels read."""
