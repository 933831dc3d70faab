"""The kernels that Python calls. They read the inputs, run the chain of stages and write the outputs."""
