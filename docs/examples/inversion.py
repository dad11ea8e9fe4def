"""Finds a buried body of soft rock from seismograms, by full-waveform inversion in 2D.

    python3 inversion.py [PICTURE]

Blows on the surface are recorded there and in two boreholes, without noise. The unknowns are the S
speeds on a grid. The library gives the gradient of the misfit, and L-BFGS follows it. The script
draws the result, and exits with 1 unless the misfit falls 100-fold and the body is found.
"""

import sys

import numpy as np
from matplotlib.figure import Figure  # type: ignore[import]
from numpy.typing import NDArray
from scipy.optimize import minimize  # type: ignore[import]

import dgelastic as dg

Array = NDArray[np.float64]

# In metres, seconds and kilograms.
WIDTH, DEPTH = 1200, 720
RHO, VP, VS = 2200, 3500, 2000
UNIT = 200  # of the unknowns, since L-BFGS wants numbers near 1
END, STEP = 0.9, 0.002

X, Y = np.linspace(0, WIDTH, 21), np.linspace(-DEPTH, 0, 13)
TRUTH = VS - 300 * np.exp(-((X[:, None] - 660) ** 2 + (Y + 300) ** 2) / 130**2)

SOURCES = [(x, 0.0) for x in (150.0, 450.0, 750.0, 1050.0)]
RECEIVERS = [(x, 0) for x in range(120, 1081, 80)]
RECEIVERS += [(x, y) for x in (120, 1080) for y in range(-600, 0, 60)]

mesh = dg.Mesh.box([0, -DEPTH], [WIDTH, 0], divisions=[20, 12])
space = dg.Space(mesh, degree=4)
wavelet = dg.Signal.ricker(frequency=8, delay=0.16)


def build(vs: Array) -> tuple[dg.Grid, dg.Form]:
    grid = dg.Grid({"x": X, "y": Y}, rho=RHO, vp=VP, vs=vs)
    model = dg.Model(mesh, material=dg.Material.grid(grid))
    model.set_absorbing()
    model.set_free("ymax")
    return grid, dg.Form(space, model)


def aim(form: dg.Form, source: tuple[float, float]) -> dg.Recorder:
    """Sets up the run of one shot. All take the same step, so that the misfit is smooth."""
    shot = form.model.create_shot()
    shot.add_force(source, [0, -1e9], wavelet)
    form.set_sources(shot)
    run = dg.Integrator(form, "leapfrog4", step_length=STEP, end_time=END)
    return run.record(RECEIVERS, interval=0.006)


def observe(form: dg.Form, source: tuple[float, float]) -> Array:
    traces = aim(form, source)
    traces.integrator.advance(END)
    return traces.values


def compare(grid: dg.Grid, form: dg.Form, shot: int) -> tuple[float, Array]:
    """Half the sum of one shot's squared residuals, and its derivatives by the grid's S speeds."""
    traces = aim(form, SOURCES[shot])
    gradient = dg.Gradient(traces.integrator)
    traces.integrator.advance(END)
    residuals = traces.values - observed[shot]
    gradient.set_adjoint_source(traces, residuals)
    return float(np.sum(residuals**2) / 2), gradient.find_grid(grid, "vs")


def speeds(change: Array) -> Array:
    return VS + UNIT * change.reshape(TRUTH.shape)


def misfit(change: Array) -> tuple[float, Array]:
    """That of all shots as a share of the first misfit, and its gradient."""
    grid, form = build(speeds(change))
    values, gradients = zip(*(compare(grid, form, shot) for shot in range(len(SOURCES))))
    history.append(sum(values))
    print(f"evaluation {len(history):2}: misfit {history[-1] / history[0]:.5f}", flush=True)
    return history[-1] / history[0], np.ravel(sum(gradients)) * UNIT / history[0]


def draw(found: Array, path: str) -> None:
    figure = Figure(figsize=(13, 3.4), layout="constrained")
    *maps, chart = figure.subplots(1, 3, width_ratios=[5, 5, 3])
    for axes, vs, title in zip(maps, (TRUTH, found), ("The truth", "Found, from uniform rock")):
        colours = axes.pcolormesh(X, Y, vs.T, shading="gouraud", cmap="RdBu", vmin=1700, vmax=2300)
        axes.plot(*np.transpose(RECEIVERS), "kv", markersize=4, clip_on=False, label="receivers")
        axes.plot(*np.transpose(SOURCES), "r*", markersize=12, clip_on=False, label="sources")
        axes.set(title=title, xlabel="x (m)", ylabel="y (m)", aspect="equal")
    maps[0].legend(loc="lower center", ncols=2, frameon=False)
    figure.colorbar(colours, ax=maps, label="S speed (m/s)", shrink=0.8)
    chart.semilogy(range(1, len(history) + 1), np.divide(history, history[0]), "k.-")
    chart.set(title="Misfit, over the first", xlabel="evaluation")
    figure.savefig(path, dpi=100)


true_form = build(TRUTH)[1]
observed = [observe(true_form, source) for source in SOURCES]

history: list[float] = []
result = minimize(
    misfit,
    np.zeros(TRUTH.size),
    jac=True,
    method="L-BFGS-B",
    bounds=[(-2.5, 1)] * TRUTH.size,
    options={"maxfun": 24},
)
found = speeds(result.x)
picture = sys.argv[1] if len(sys.argv) > 1 else "inversion.png"
draw(found, picture)

error = np.linalg.norm(found - TRUTH) / np.linalg.norm(VS - TRUTH)
print(f"The misfit fell {1 / result.fun:.0f}-fold, and the error in the speeds to {error:.0%}.")
print(f"Picture: {picture}")
sys.exit(0 if result.fun < 0.01 and error < 0.3 else 1)
