// Triangles in a ground with a lens of soil, whose thin ends leave slivers.
Point(1) = {0, 0, 0}; Point(2) = {80, 0, 0}; Point(3) = {80, 40, 0}; Point(4) = {0, 40, 0};
Point(5) = {30, 30, 0}; Point(6) = {40, 29.6, 0}; Point(7) = {50, 30, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 5};
Curve Loop(1) = {1:4}; Curve Loop(2) = {5:7};
Plane Surface(1) = {1, 2}; Plane Surface(2) = {2};
Mesh.MeshSizeMax = 0.8;
