// The body of tets3d, in the tetrahedra that Gmsh makes by default.
SetFactory("OpenCASCADE");
Box(1) = {-750, -750, -750, 1800, 1800, 1800};
Mesh.MeshSizeMin = 200;
Mesh.MeshSizeMax = 200;
