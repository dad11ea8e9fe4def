"""Fails unless the pieces of a .pvtu hold the cells and values of a .vtu, each cell once.

Usage: compare_pieces.py PVTU VTU
"""
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy


def read_cells(paths, arrays):
    """Each array as [cell][node][component], with the cells in the order of their centres."""
    grids = [meshio.read(path) for path in paths]
    for grid in grids:
        assert {name: data.shape[1] for name, data in grid.point_data.items()} == arrays
    points = numpy.concatenate([grid.points[grid.cells[0].data] for grid in grids])
    order = numpy.lexsort(points.mean(axis=1).round(9).T)
    return [points[order]] + [
        numpy.concatenate([grid.point_data[name][grid.cells[0].data] for grid in grids])[order]
        for name in arrays
    ]


listing = Path(sys.argv[1])
root = ElementTree.parse(listing).find("PUnstructuredGrid")
declared = {
    item.get("Name"): int(item.get("NumberOfComponents")) for item in root.find("PPointData")
}
pieces = [listing.parent / piece.get("Source") for piece in root.iter("Piece")]
assert len(pieces) > 1 and declared
for parts, whole in zip(read_cells(pieces, declared), read_cells([sys.argv[2]], declared)):
    assert parts.shape == whole.shape
    assert abs(parts - whole).max() < 1e-11 * abs(whole).max()
