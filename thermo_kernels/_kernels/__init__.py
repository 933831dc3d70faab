"""What all kernels share: the records through which they see a fluid, their codes, and the calls of both contracts."""
