"""The boundary of a blend that has no fitted surface. The direct flash of `_mixtures` finds each of its states."""
