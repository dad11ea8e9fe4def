"""Runs the public benchmarks through the driver, and compares them with wavenumber integration.

usage: verify.py DRIVER FOLDER [BENCHMARK]...
It draws FOLDER/BENCHMARK.png, and exits with 1 if a misfit is above 1%.
"""

import json
import resource
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure  # type: ignore
from wavenumbers import Layer, Reals, Source, seismograms

HERE = Path(__file__).parent
TOLERANCE = 0.01


@dataclass(frozen=True)
class Benchmark:
    case: Path
    layers: list[Layer]
    source: Source
    receivers: dict[str, list[float]]  # from the epicentre
    highest_frequency: float
    unit: str


def ricker(time: Reals) -> Reals:
    square = (np.pi * 20 * (time - 0.07)) ** 2
    return np.array((1 - 2 * square) * np.exp(-square))


def rate_of_step(time: Reals) -> Reals:
    return np.array(np.exp(-(((time - 1.2) / 0.3) ** 2)) / (0.3 * np.sqrt(np.pi)))


def layer_over_half_space(name: str, layers: list[Layer]) -> Benchmark:
    source = Source(-2000, rate_of_step, moment=1e18 * np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]]))
    receivers: dict[str, list[float]] = {"5 km": [3000, 4000], "10 km": [6000, 8000]}
    return Benchmark(HERE / f"{name}.yaml", layers, source, receivers, 4, "m/s")


SOFT, HARD = (0, 2600, 4000, 2000), (-1000, 2700, 6000, 3464)
LOSSY = [Layer(*SOFT, qp=120, qs=40, frequency=2.5), Layer(*HARD, qp=155.9, qs=69.3, frequency=2.5)]

BENCHMARKS = {
    "lamb": Benchmark(
        HERE / "../../docs/examples/lamb.yaml",
        [Layer(0, 2700, 4500, 2600)],
        Source(0, ricker, force=np.array([0, 0, -1e6])),
        {f"{x} m": [x] for x in (300, 800, 1300)},
        75,
        "m",
    ),
    "loh1": layer_over_half_space("loh1", [Layer(*SOFT), Layer(*HARD)]),
    "loh3": layer_over_half_space("loh3", LOSSY),
    "loh3-coarse": layer_over_half_space("loh3-coarse", LOSSY),
}


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def draw(path: Path, benchmark: Benchmark, times: Reals, found: Reals, wanted: Reals) -> None:
    count, components = found.shape[1:]
    figure = Figure(figsize=(9, 0.6 + 1.6 * count), layout="constrained")
    plots = figure.subplots(count, components, sharex=True, sharey="row", squeeze=False)
    for r, name in enumerate(benchmark.receivers):
        for c, plot in enumerate(plots[r]):
            plot.plot(times, wanted[:, r, c], color="0.7", linewidth=3, label="reference")
            plot.plot(times, found[:, r, c], color="black", linewidth=0.8, label="libdgelastic")
            plot.plot(
                times, 10 * (found - wanted)[:, r, c], "C3", linewidth=0.8, label="10 × difference"
            )
            plots[0, c].set_title(("xyz" if components == 3 else "xy")[c])
            plots[-1, c].set_xlabel("time (s)")
        plots[r, 0].set_ylabel(f"at {name} ({benchmark.unit})")
    plots[0, -1].legend(fontsize="small", frameon=False)
    figure.savefig(path, dpi=90)


def verify(driver: str, folder: Path, name: str) -> bool:
    benchmark, out, start = BENCHMARKS[name], folder / name, processor_seconds()
    command = [driver, "run", str(benchmark.case), "--out", str(out), "--threads", "1"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    seconds = processor_seconds() - start
    files = json.loads((out / "summary.json").read_text())["receivers"]
    tables = [np.loadtxt(out / files[r], delimiter=",", skiprows=1) for r in benchmark.receivers]
    places = np.array(list(benchmark.receivers.values()))
    # The last quantity of a table is the one that the case asks for.
    times, found = tables[0][:, 0], np.stack(tables, axis=1)[:, :, -1 - places.shape[1] :]
    wanted = seismograms(
        benchmark.layers, benchmark.source, places, times, benchmark.highest_frequency
    )
    wanted = wanted if found.shape[2] == 3 else wanted[:, :, ::2]
    misfit = float(
        np.max(np.abs(found - wanted).max(axis=(0, 2)) / np.abs(wanted).max(axis=(0, 2)))
    )
    draw(folder / f"{name}.png", benchmark, times, found, wanted)
    print(f"{name}: a misfit of {misfit:.2%}, in {seconds:.1f} s on one thread", flush=True)
    return misfit <= TOLERANCE


def main(arguments: list[str]) -> int:
    names = arguments[2:] or list(BENCHMARKS)
    if len(arguments) < 2 or not set(names) <= set(BENCHMARKS):
        print(f"{__doc__}The benchmarks are {', '.join(BENCHMARKS)}.", file=sys.stderr)
        return 2
    return 0 if all([verify(arguments[0], Path(arguments[1]), name) for name in names]) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
