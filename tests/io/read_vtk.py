"""Reads a .vtu with meshio, or a .pvd and the files that it lists, and writes what it saw as JSON.

Usage: read_vtk.py FILE JSON. Arrays are flattened.
"""
import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy


def flatten(blocks):
    return numpy.concatenate([numpy.ravel(block) for block in blocks]).tolist()


def read_grid(path):
    mesh = meshio.read(path)
    return {
        "points": flatten([mesh.points[block.data] for block in mesh.cells]),
        "types": [block.type for block in mesh.cells for _ in block.data],
        **{name: flatten([array]) for name, array in mesh.point_data.items()},
        **{name: flatten(blocks) for name, blocks in mesh.cell_data.items()},
        **{name: flatten([array]) for name, array in mesh.field_data.items()},
    }


def read_series(path):
    return [
        {**entry.attrib, **read_grid(path.parent / entry.get("file"))}
        for entry in ElementTree.parse(path).iter("DataSet")
    ]


source = Path(sys.argv[1])
content = read_series(source) if source.suffix == ".pvd" else read_grid(source)
Path(sys.argv[2]).write_text(json.dumps(content))
