"""The kinds of phase boundary, which fulfil the contract of `_kernels.boundary_calls`.

Each kind has a folder. In it, `boundary` is what Python holds once a fluid is loaded, `kernels` is what the solvers
call, and `fitting` makes the curves that both use. `dome` has the kernels that the kinds share.
"""
