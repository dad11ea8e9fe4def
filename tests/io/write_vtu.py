"""Writes one mesh through meshio in each of its encodings, and rewrites a file that it is given.

Usage: write_vtu.py IN OUT, where OUT is the start of each file's name.
"""
import sys

import meshio
import numpy

source, start = sys.argv[1:]
meshio.write(f"{start}again.vtu", meshio.read(source))

points = numpy.array(
    [
        [0, 0, 5],
        [1, 0, 5],
        [2, 0, 5],
        [2, 1, 5],
        [1, 1, 5],
        [0, 1, 5],
        [3, 0.5, 5],
        [1.5, 2, 5],
        [1, 1.5, 5],
    ],
    dtype=numpy.float32,
)
cells = [
    ("line", [[0, 1], [1, 2]]),
    ("vertex", [[0]]),
    ("quad", [[0, 1, 4, 5], [1, 4, 3, 2]]),
    ("triangle", [[2, 6, 3]]),
    ("polygon", [[5, 4, 3, 7, 8]]),
]
tags = [numpy.array(block, dtype=numpy.int32) for block in ([7, 7], [9], [1, 1], [2], [0])]
mesh = meshio.Mesh(points, cells, cell_data={"gmsh:physical": tags})
choices = [
    {"binary": False},
    {"compression": None},
    {"compression": "zlib"},
    {"compression": "zlib", "header_type": "UInt64"},
    {"compression": "lzma"},
]
for number, options in enumerate(choices):
    meshio.vtu.write(f"{start}{number}.vtu", mesh, **options)
