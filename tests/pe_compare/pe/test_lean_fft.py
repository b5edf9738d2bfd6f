import numpy as np
import pytest

from pe_compare.pe import lean_fft


@pytest.mark.parametrize("transforms", [(lean_fft.fft, lean_fft.ifft), lean_fft.public_transforms()])
@pytest.mark.parametrize("in_place", [False, True])
def test_the_transforms_are_numpys(transforms, in_place):
    values = np.random.default_rng(0).normal(size=60).view(complex)
    for ours, numpys in zip(transforms, (np.fft.fft, np.fft.ifft), strict=True):
        given = values.copy()
        out = given if in_place else np.empty_like(values)
        assert ours(given, out) is out
        np.testing.assert_allclose(out, numpys(values), atol=1e-12)
        assert in_place or np.array_equal(given, values)
