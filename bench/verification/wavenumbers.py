"""Seismograms at the surface of flat layers, by integration over wavenumbers.

This shares nothing with the library. Time goes as exp(i omega t), and z points up. The frequencies
lie below the real axis, which smooths the integrand (Bouchon, "A simple method to calculate
Green's functions for elastic layered media").
"""

from dataclasses import dataclass, field, replace
from typing import Callable

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

WRAP_ROUND = 1e-4  # what is left of a motion that comes one period of the transform too late
AZIMUTHS = 256


@dataclass(frozen=True)
class Layer:
    top: float
    rho: float
    vp: float
    vs: float
    qp: float = np.inf
    qs: float = np.inf
    frequency: float = 1  # at which the speeds hold

    def moduli(self, omega: complex) -> tuple[complex, complex]:
        """Those of P and of S waves, by Kjartansson's law of constant Q."""
        found = []
        for speed, q in (self.vp, self.qp), (self.vs, self.qs):
            gamma = np.arctan(1 / q) / np.pi
            ratio = 1j * omega / (2 * np.pi * self.frequency)
            found.append(self.rho * (speed * np.cos(np.pi * gamma / 2) * ratio**gamma) ** 2)
        return found[0], found[1]


@dataclass(frozen=True)
class Source:
    """At x = y = 0. In 2D it is a line along y."""

    z: float
    signal: Callable[[Reals], Reals]
    force: Reals = field(default_factory=lambda: np.zeros(3))
    moment: Reals = field(default_factory=lambda: np.zeros((3, 3)))


def plane_waves(layer: Layer, omega: complex, k: Reals) -> tuple[Complexes, Complexes]:
    """The displacement and traction of P, SV and SH, as [k][6][wave], and the rate at which each
    fades. The first three waves fade downward, and the others upward."""
    p_modulus, mu = layer.moduli(omega)
    lam = p_modulus - 2 * mu
    rates = [np.sqrt(k**2 - layer.rho * omega**2 / m) for m in (p_modulus, mu, mu)]
    along, zero = 1j * k, np.zeros_like(k)
    waves = []
    for sign in 1, -1:
        shapes = (along, zero, sign * rates[0]), (sign * rates[1], zero, -along), (zero, k, zero)
        for rate, (x, y, z) in zip(rates, shapes):
            up = sign * rate
            normal = lam * along * x + p_modulus * up * z
            waves.append([x, y, z, mu * (up * x + along * z), mu * up * y, normal])
    return np.array(waves).T, np.array(rates).T


def surface_response(layers: list[Layer], below: int, omega: complex, k: Reals) -> Complexes:
    """The surface's motion, as [k][3][6], for unit jumps of displacement and traction across the
    top of layer `below`. The last layer has no bottom."""
    size = 6 * len(layers)
    # Rows: displacement and traction at the top of each layer, less those just above it.
    matrix = np.zeros((len(k), size + 6, size), dtype=np.complex128)
    for n, layer in enumerate(layers):
        waves, rates = plane_waves(layer, omega, k)
        thickness = layer.top - layers[n + 1].top if n + 1 < len(layers) else 0
        faded, whole = np.exp(-rates * thickness), np.ones_like(rates)
        own, following = slice(6 * n, 6 * n + 6), slice(6 * n + 6, 6 * n + 12)
        matrix[:, own, own] = waves * np.hstack([whole, faded])[:, None]
        matrix[:, following, own] = -waves * np.hstack([faded, whole])[:, None]
    jumps = np.zeros((len(k), size, 6), dtype=np.complex128)
    jumps[:, 6 * below + np.arange(6), np.arange(6)] = -1
    scales = np.abs(matrix[:, 3:size]).max(axis=2, keepdims=True)
    amplitudes = np.linalg.solve(matrix[:, 3:size, :-3] / scales, jumps[:, 3:] / scales)
    return np.array(matrix[:, :3, :-3] @ amplitudes)


def source_jumps(source: Source, layer: Layer, omega: complex, k: Reals, turns: Reals) -> Complexes:
    """As [k][6][azimuth], in axes that are turned so that x runs along the wave."""
    p_modulus, mu = layer.moduli(omega)
    force = (turns @ source.force).T
    m = np.moveaxis(turns @ source.moment @ turns.transpose(0, 2, 1), 0, 2)
    even = [m[0, 2] / mu, m[1, 2] / mu, m[2, 2] / p_modulus, *-force]
    odd = np.zeros_like(even)
    odd[3:5] = m[0, 0] - (1 - 2 * mu / p_modulus) * m[2, 2], m[0, 1]
    return np.array(even + 1j * k[:, None, None] * odd)


def seismograms(
    layers: list[Layer], source: Source, places: Reals, times: Reals, highest_frequency: float
) -> Reals:
    """The displacement, as [time][place][3], at equal times from 0. A place is x and y, or x alone
    in 2D. It must be some wavelengths from the source."""
    below = sum(layer.top >= source.z for layer in layers)
    layers = [*layers[:below], replace(layers[below - 1], top=source.z), *layers[below:]]
    count = 2 * len(times)
    longer = times[1] * np.arange(count)
    damping = -np.log(WRAP_ROUND) / (count * times[1])
    spectrum = np.fft.rfft(source.signal(longer) * np.exp(-damping * longer))
    frequencies = np.fft.rfftfreq(count, times[1])

    dimension = places.shape[1]
    spacing = damping / max(layer.vp for layer in layers) / 4
    last = 3 * 2 * np.pi * highest_frequency / min(layer.vs for layer in layers)
    k = np.arange(spacing / 2, last, spacing)
    angles = np.linspace(0, 2 * np.pi, 2 if dimension == 1 else AZIMUTHS, endpoint=False)
    turns = np.array(
        [[[c, s, 0], [-s, c, 0], [0, 0, 1]] for c, s in zip(np.cos(angles), np.sin(angles))]
    )
    # The taper makes the integral converge for a source at the surface.
    weights = spacing / (2 * np.pi) * np.exp(-((1.3 * k / last) ** 12))
    weights *= 1 if dimension == 1 else k / AZIMUTHS
    phases = np.exp(1j * k[:, None, None] * (turns[:, 0, :dimension] @ places.T))

    motion = np.zeros((len(frequencies), len(places), 3), dtype=np.complex128)
    for n in np.flatnonzero(frequencies <= highest_frequency):
        omega = 2 * np.pi * frequencies[n] - 1j * damping
        response = surface_response(layers, below, omega, k) * weights[:, None, None]
        turned = response @ source_jumps(source, layers[below], omega, k, turns)
        motion[n] = spectrum[n] * np.einsum(
            "apj,aji->pi", phases.transpose(1, 2, 0) @ turned.transpose(2, 0, 1), turns
        )
    damped = np.fft.irfft(motion, count, axis=0)[: len(times)]
    return np.array(damped * np.exp(damping * times)[:, None, None])
