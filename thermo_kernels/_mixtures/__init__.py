"""The direct flash of a mixture whose composition is an input. Start reading at `chain`.

It uses Newton's method in composition and density together, and tests every answer for stability by the tangent-plane
criterion (Michelsen 1982). Amounts are moles. Its kernels compile for packs only; one state fills a pack.

The notation is that of `_models.jet`: D and H are derivatives by ln delta and ln tau. Z = 1 + D ar, and
kappa = Z + DD ar is the slope of the isotherm over R T.
"""
