"""The kinds of phase boundary. Each fulfils the contract in `_kernels.boundary`; `dome` and `lever` are shared."""
