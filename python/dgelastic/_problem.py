"""What is added by hand to the classes that describe a problem."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _generated as c
from ._calls import Access, Call
from ._context import Context
from ._errors import InputError, UnsupportedError
from ._handles import MeshSize, Resource
from ._values import FilePath, Group, Reals, room, to_array, to_real

__all__ = ["Grid", "Material", "Mesh", "Model", "Projection"]

Value: TypeAlias = float | Callable[[Reals], ArrayLike] | None


class Projection(c.Projection):
    __doc__ = c.Projection.__doc__

    @classmethod
    def crs(cls, crs: str, *, context: Context | None = None) -> Projection:
        """From a projected coordinate reference system that PROJ knows, such as "EPSG:32611"."""
        (context or Context.current()).attach_geo()
        return cls._crs(crs, context=context)


class Grid(c.Grid):
    __doc__ = c.Grid.__doc__

    def __init__(
        self,
        axes: Mapping[c.GridAxis, ArrayLike],
        *,
        dimension: int | None = None,
        projection: Projection | None = None,
        extension: float | None = None,
        context: Context | None = None,
        **variables: ArrayLike,
    ) -> None:
        """As in Grid({"x": x, "y": y}, rho=rho, vp=vp, vs=vs), where rho[i, j] is at x[i], y[j].

        A number holds at every node. The `dimension` is by default the number of axes.
        """
        nodes = [to_array(name, axes[name], np.float64, (None,)) for name in axes]
        counts = [len(each) for each in nodes]
        super().__init__(
            len(axes) if dimension is None else dimension,
            list(axes),
            counts,
            np.concatenate([[], *nodes]),
            projection,
            extension=extension,
            context=context,
        )
        self._given["shape"] = tuple(counts)
        for name, values in variables.items():
            self.add_variable(name, np.full(counts, values) if np.ndim(values) == 0 else values)

    @classmethod
    def read(
        cls,
        path: FilePath,
        dimension: int,
        low: ArrayLike | None = None,
        high: ArrayLike | None = None,
        projection: Projection | None = None,
        *,
        extension: float | None = None,
        context: Context | None = None,
    ) -> Grid:
        """Reads an ESRI ASCII grid, a tomography file of SPECFEM, a table, or a NetCDF file.

        It keeps only what serves the box from `low` to `high`. A file in degrees needs a
        `projection`.
        """
        arguments = path, dimension, low, high, projection
        try:
            return cls._read(*arguments, extension=extension, context=context)
        except UnsupportedError:
            (context or Context.current()).attach_geo()
        return cls._read(*arguments, extension=extension, context=context)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of nodes along each axis, of a grid that was made from arrays."""
        self._require_open()
        if "shape" not in self._given:
            raise UnsupportedError("a grid that was read from a file does not tell its shape")
        return tuple(self._given["shape"])

    def evaluate(self, points: ArrayLike, depths: ArrayLike | None = None) -> dict[str, Reals]:
        """Each variable at the points. A grid with an axis of depth needs a depth for each."""
        variables = range(self.variable_count)
        values = self._evaluate(variables, points, depths)
        return {self.variable_name(k): values[:, k] for k in variables}

    def evaluate_surface(self, places: ArrayLike) -> Reals:
        """The heights of a terrain. This method can be given to Ground.set_surface()."""
        with Call(self, Access.READS) as call:
            grid = call.take("self", self, Grid)
            places = to_array("places", places, np.float64, (None, self._given["dimension"]))
            heights = room(np.float64, (len(places),))
            call.run(c.dge_grid_evaluate_surface, grid, len(places), places, None, 0, heights)
        return heights


class Mesh(c.Mesh):
    __doc__ = c.Mesh.__doc__

    def __init__(
        self,
        coordinates: ArrayLike,
        cells: Sequence[ArrayLike] | np.ndarray[Any, Any],
        shapes: c.Shape | Sequence[c.Shape],
        *,
        context: Context | None = None,
    ) -> None:
        """From coordinates[node][d], the nodes of each cell in Gmsh's order, and one shape for all
        cells or one for each."""
        if isinstance(cells, np.ndarray):
            table = to_array("cells", cells, np.int64, (None, None))
            offsets, nodes = np.arange(len(table) + 1) * table.shape[1], table.ravel()
        else:
            rows = [to_array("a cell", each, np.int64, (None,)) for each in cells]
            offsets = np.cumsum([0, *map(len, rows)])
            nodes = np.concatenate([np.zeros(0, np.int64), *rows])
        listed = [shapes] * len(cells) if isinstance(shapes, str) else shapes
        if len(listed) != len(cells):
            raise InputError(f"there are {len(cells)} cells, but {len(listed)} shapes")
        super().__init__(coordinates, listed, offsets, nodes, context=context)

    def _open(self, context: Context | None, resource: Resource, **given: Any) -> None:
        super()._open(context, resource, **given)
        self._mesh_size = MeshSize(self.dimension, self.cell_count)

    def fill_rim(self, values: ArrayLike) -> Reals:
        """A copy of values[cell] or values[cell][width], in which the cells of a distributed mesh's
        rim have the values of their owners."""
        shape = (self.cell_count, None) if np.ndim(values) > 1 else (self.cell_count,)
        filled: Reals = to_array("values", values, np.float64, shape).copy()
        with Call(self, Access.READS) as call:
            mesh = call.take("self", self, Mesh)
            call.run(c.dge_mesh_fill_rim, mesh, filled.size // len(filled), filled)
        return filled

    @classmethod
    def tile(
        cls, tiling: c.Tiling, size: float, *, context: Context | None = None
    ) -> tuple[Mesh, Reals]:
        """The unit cell of a tiling, and its lattice vectors as the rows of an array. `size` is the
        side of the square or cube, or the diameter of the hexagon."""
        context = context or Context.current()
        with Call(context, Access.READS, "context") as call:
            owner, made = call.take("context", context, Context), call.prepare(cls)
            lattice = room(np.float64, (9,))
            arguments = c.TILING.code("tiling", tiling), to_real("size", size), lattice
            call.run(c.dge_mesh_create_tile, owner, *arguments, ctypes.byref(made.pointer))
            mesh = call.adopt(cls.__new__(cls), made)
        return mesh, lattice[: mesh.dimension**2].reshape(mesh.dimension, -1)


class Material(c.Material):
    __doc__ = c.Material.__doc__

    def __init__(
        self,
        *,
        rho: Value,
        vp: Value = None,
        vs: Value = None,
        lambda_: Value = None,
        mu: Value = None,
        young: Value = None,
        poisson: Value = None,
        zeta: Value = None,
        q: Value = None,
        qp: Value = None,
        qs: Value = None,
        qkappa: Value = None,
        qmu: Value = None,
        dimension: int | None = None,
        context: Context | None = None,
    ) -> None:
        """An isotropic material, from rho and one pair: vp and vs, lambda_ and mu, or young and
        poisson. It may have the decay rate zeta, and one of q, qp and qs, or qkappa and qmu.

        Each is a number, or a function that gives one for each of points[count][dimension].
        """
        named = {"rho": rho, "vp": vp, "vs": vs, "lambda": lambda_, "mu": mu, "young": young}
        named |= dict(poisson=poisson, zeta=zeta, q=q, qp=qp, qs=qs, qkappa=qkappa, qmu=qmu)
        given: dict[str, Any] = {name: value for name, value in named.items() if value is not None}
        if any(map(callable, given.values())):
            made = graded_material(given, dimension, context)
        else:
            made = uniform_material(given, context)
        self._open(made.context, made._require_open())
        self._keeper = made._keeper


def uniform_material(given: dict[str, float], context: Context | None) -> Material:
    creators: dict[str, Callable[..., Material]] = {
        "rho vp vs": Material.speeds,
        "rho lambda mu": Material.lame,
        "rho young poisson": Material.young,
    }
    setters: dict[str, Callable[..., None]] = {
        "q": Material.set_q,
        "qp qs": Material.set_qp_qs,
        "qkappa qmu": Material.set_qkappa_qmu,
    }
    losses = {name: value for name, value in given.items() if name.startswith("q")}
    elastic = {name: value for name, value in given.items() if name not in [*losses, "zeta"]}
    for names, allowed in (" ".join(elastic), [*creators]), (" ".join(losses), [*setters]):
        if names and names not in allowed:
            raise InputError(f"a material takes one of ({'), ('.join(allowed)}), not ({names})")
    if not elastic:
        raise InputError("a material needs rho, and two speeds or moduli")
    create = creators[" ".join(elastic)]
    material = create(*elastic.values(), damping=given.get("zeta"), context=context)
    if losses:
        setters[" ".join(losses)](material, *losses.values())
    return material


def graded_material(given: dict[str, Any], d: int | None, context: Context | None) -> Material:
    if d is None:
        raise InputError("a material that depends on place needs dimension=2 or dimension=3")

    def evaluate(points: Reals) -> Reals:
        rows = np.full((len(points), len(given)), math.nan)
        for k, (name, value) in enumerate(given.items()):
            column = value(points.copy()) if callable(value) else value
            shape = (len(points),) if np.ndim(column) > 0 else ()
            rows[:, k] = to_array(name, column, np.float64, shape)
        return rows

    return Material.function(d, list(given), evaluate, context=context)


class Model(c.Model):
    __doc__ = c.Model.__doc__

    def set_free(self, boundary: Group | None = None) -> None:
        """Makes a boundary free of traction, as all are at first."""
        self.set_traction(boundary)
