"""The boundary of a blend that has no fitted surface. Each of its states is found by the direct flash of `_mixtures`."""
