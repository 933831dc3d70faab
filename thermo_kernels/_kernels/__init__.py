"""What all kernels share: codes, the records through which they see a fluid, and the calls of both contracts."""
