import numpy as np
import pytest

from pe_compare.pe.spectrum.fourier import HalfFourier, InterleavedFourier


@pytest.mark.parametrize("dtype", [complex, np.complex64])
@pytest.mark.parametrize(("points", "kind"), [(15, HalfFourier), (18, InterleavedFourier)])
def test_the_transforms_are_the_plain_sums(points, kind, dtype):
    waves = np.random.default_rng(0).normal(size=4 * points).view(complex).astype(dtype)
    kernel = np.exp(1j * np.pi * np.outer(np.arange(points + 1), np.arange(2 * points)) / points)
    fourier, field = kind(points, dtype), waves[: points + 1]
    np.testing.assert_allclose(fourier.to_heights(waves), kernel @ waves, atol=1e-5)
    np.testing.assert_allclose(fourier.to_waves(field), field @ kernel.conj(), atol=1e-5)
