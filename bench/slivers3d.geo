// The unit cube in tetrahedra, with the slivers that Gmsh's optimiser would remove.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Mesh.MeshSizeMin = 0.07;
Mesh.MeshSizeMax = 0.07;
Mesh.Optimize = 0;
