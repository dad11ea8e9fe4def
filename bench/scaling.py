"""Times the driver on cases that have very many of one thing, at two counts.

Each case is otherwise as small as it can be, so its cost is that of the thing counted. With ten
times the count, linear work gives a ratio of up to about 10, and quadratic work up to 100.
"""

import argparse
import math
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROCK = "{rho: 1, vp: 2, vs: 1}"
WAVELET = "{type: ricker, frequency: 1, delay: 1.5}"

# The sections of a case file. A list or a map with an item for each thing is given line by line.
Sections = dict[str, str | Iterable[str]]
SMALLEST: Sections = {
    "mesh": "{box: {from: [0, 0], to: [1, 1], cells: [4, 4]}}",
    "materials": f"{{default: {ROCK}}}",
    "space": "{degree: 1}",
    "initial": "{velocity: [x, y]}",
    "time": "{end: 1, step: 0.05}",
    "output": "{pictures: false}",
}


def strip_of_cells(count: int) -> Iterator[str]:
    """A Gmsh file with a row of unit squares. Each is a region, and its top a boundary group."""
    yield f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{count}\n"
    yield from (f'1 {i + 1} "top{i}"\n' for i in range(count))
    yield f"$EndPhysicalNames\n$Nodes\n{2 * count + 2}\n"
    yield from (f"{n + 1} {n // 2} {n % 2} 0\n" for n in range(2 * count + 2))
    yield f"$EndNodes\n$Elements\n{2 * count}\n"
    for i in range(count):
        n = 2 * i + 1
        yield f"{n} 3 2 {i + 1} 1 {n} {n + 2} {n + 3} {n + 1}\n"
        yield f"{n + 1} 1 2 {i + 1} 1 {n + 1} {n + 3}\n"
    yield "$EndElements\n"


def point(i: int) -> str:
    """Points that spread evenly over the unit square."""
    return f"[{math.fmod(0.754878 * i, 1):.6f}, {math.fmod(0.569840 * i, 1):.6f}]"


def materials(count: int) -> Sections:
    lines = (f"{i + 1}: {{rho: 1, vp: 2, vs: {1 - i / count / 4}}}" for i in range(count))
    return {"mesh": "{file: strip.msh}", "materials": lines}


def degrees(count: int) -> Sections:
    by_region = ", ".join(f"{i + 1}: {1 + i % 2}" for i in range(count))
    return {"mesh": "{file: strip.msh}", "space": f"{{degree: {{{by_region}}}}}"}


def boundaries(count: int) -> Sections:
    kinds = ["fixed", "traction"]
    lines = (f"top{i}: {{type: {kinds[i % 2]}, value: [0, 1], time: t}}" for i in range(count))
    return {"mesh": "{file: strip.msh}", "boundaries": lines}


def body_forces(count: int) -> Sections:
    lines = (
        f"- {{type: body, region: {i + 1}, value: [0, 1], time: {WAVELET}}}" for i in range(count)
    )
    return {"mesh": "{file: strip.msh}", "sources": lines, "time": "{end: 4, step: 0.2}"}


def sources(signal: str) -> Callable[[int], Sections]:
    def sections(count: int) -> Sections:
        lines = (
            f"- {{type: force, at: {point(i)}, vector: [0, 1], time: {signal % (1.5 + i / count)}}}"
            for i in range(count)
        )
        return {"sources": lines, "time": "{end: 3, step: 0.05}"}

    return sections


def receivers(count: int) -> Sections:
    return {"receivers": (f"- {{name: R{i}, at: {point(i)}}}" for i in range(count))}


def snapshots(count: int) -> Sections:
    return {"output": f"{{pictures: false, snapshots: {1 / count}}}"}


@dataclass
class Problem:
    sections: Callable[[int], Sections]
    changes: Sections | None = None
    # If given, the timed run is a second one in the same folder, with these further arguments.
    again: list[str] | None = None


SNAPSHOTS = "{pictures: false, snapshots: 0.5}"
CHECKPOINTS = "{pictures: false, checkpoint: 0.5}"
SWEEP: Sections = {
    "time": "",
    "initial": "",
    "harmonic": "{omega: [1, 2, 3]}",
    "boundaries": "{xmin: {type: fixed, value: [0, 1]}}",
}
ADAPTIVE: Sections = {
    "time": "{end: 0.2}",
    "space": "{type: modal, degree: 1}",
    "adapt": "{tolerance: 0.5, interval: 0.1}",
}
PROBLEMS = {
    "materials": Problem(materials),
    "regions-vtu": Problem(materials, {"output": SNAPSHOTS}),
    "regions-merged": Problem(materials, {"mesh": "{file: strip.msh, refine: 1, agglomerate: 1}"}),
    "regions-adapt": Problem(materials, ADAPTIVE),
    "degrees": Problem(degrees),
    "boundaries": Problem(boundaries),
    "body-forces": Problem(body_forces),
    "estimates": Problem(body_forces, {"estimate": "true"}),
    "wavelets": Problem(sources("{type: ricker, frequency: 1, delay: %g}")),
    "tables": Problem(sources("{type: table, file: pulse.csv, delay: %g}")),
    "formulas": Problem(sources('"exp(-9*(t-%g)^2)"')),
    "csv": Problem(receivers),
    "csv-sweep": Problem(receivers, SWEEP),
    "sac": Problem(receivers, {"output": "{pictures: false, sac: true}"}),
    "pictures": Problem(receivers, {"output": "{pictures: true}"}),
    "rerun": Problem(receivers, again=[]),
    "checkpoints": Problem(receivers, {"output": CHECKPOINTS}),
    "resume": Problem(receivers, {"output": CHECKPOINTS}, again=["--resume"]),
    "snapshots": Problem(snapshots),
}


def write_case(folder: Path, problem: Problem, count: int) -> None:
    """Line by line, because a child's peak memory is never reported below its parent's."""
    with open(folder / "case.yaml", "w") as file:
        for key, value in (SMALLEST | problem.sections(count) | (problem.changes or {})).items():
            if not isinstance(value, str):
                file.write(f"{key}:\n")
                file.writelines(f"  {line}\n" for line in value)
            elif value:
                file.write(f"{key}: {value}\n")
    with open(folder / "strip.msh", "w") as file:
        file.writelines(strip_of_cells(count))
    with open(folder / "pulse.csv", "w") as file:
        file.write("t,value\n")
        file.writelines(
            f"{k / 1000},{math.exp(-9 * (k / 1000) ** 2)}\n" for k in range(-1500, 1501)
        )


def run(driver: str, folder: Path, arguments: list[str]) -> tuple[float, float, float]:
    """The seconds on the clock and on the processor, and the peak of resident megabytes."""
    words = [driver, "run", str(folder / "case.yaml"), "--out", str(folder / "out")]
    words += ["--threads", "1", "--quiet", *arguments]
    log = folder / "errors.txt"
    to_log = (os.POSIX_SPAWN_OPEN, 2, str(log), os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    start = time.monotonic()
    _, status, usage = os.wait4(os.posix_spawn(driver, words, os.environ, file_actions=[to_log]), 0)
    if status != 0:
        sys.exit(f"the run failed:\n{log.read_text()[-2000:]}")
    return time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def measure(driver: str, problem: Problem, count: int) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory(prefix="dgelastic-scaling-") as name:
        write_case(Path(name), problem, count)
        first = run(driver, Path(name), [])
        return first if problem.again is None else run(driver, Path(name), problem.again)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("driver", help="the path of the dgelastic program")
    parser.add_argument("problems", nargs="*", help=f"all by default: {', '.join(PROBLEMS)}")
    parser.add_argument("--counts", nargs=2, type=int, default=[2000, 20000], metavar="N")
    options = parser.parse_intermixed_args()
    for name in options.problems:
        if name not in PROBLEMS:
            parser.error(f"there is no problem '{name}'")
    print(f"{'':15}{'seconds':>24}{'processor seconds':>24}{'peak MB':>24}")
    print(f"{'problem':15}" + 3 * f"{options.counts[0]:9}{options.counts[1]:8}{'ratio':>7}")
    for name in options.problems or PROBLEMS:
        few, many = (measure(options.driver, PROBLEMS[name], count) for count in options.counts)
        columns = (f"{a:9.{n}f}{b:8.{n}f}{b / a:7.1f}" for a, b, n in zip(few, many, (2, 2, 0)))
        print(f"{name:15}{''.join(columns)}", flush=True)


if __name__ == "__main__":
    main()
