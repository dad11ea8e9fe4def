// The unit cube in tetrahedra, each cut into four hexahedra.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Mesh.MeshSizeMin = 0.082;
Mesh.MeshSizeMax = 0.082;
Mesh.SubdivisionAlgorithm = 2;
