// A sedimentary basin, 1,600 m wide and 200 m deep, in a block of rock. Mesh it with gmsh -2.
fine = 70;     // the cell size in the sediments
coarse = 200;  // and far from them

Point(1) = {-3000, -3000, 0, coarse};
Point(2) = {3000, -3000, 0, coarse};
Point(3) = {3000, 0, 0, coarse};
Point(4) = {800, 0, 0, fine};
Point(5) = {-800, 0, 0, fine};
Point(6) = {-3000, 0, 0, coarse};
Point(7) = {-600, -200, 0, fine};
Point(8) = {600, -200, 0, fine};

Line(1) = {6, 1};  Line(2) = {1, 2};  Line(3) = {2, 3};  // the sides and the bottom
Line(4) = {3, 4};  Line(5) = {4, 5};  Line(6) = {5, 6};  // the ground
Line(7) = {5, 7};  Line(8) = {7, 8};  Line(9) = {8, 4};  // the basin's floor

// Both surfaces use the same lines for the floor, so their cells share its nodes.
Curve Loop(1) = {1, 2, 3, 4, -9, -8, -7, 6};
Curve Loop(2) = {7, 8, 9, 5};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

// Quadrilaterals only: one triangle left over would rule out the default spectral elements.
Recombine Surface{1, 2};
Mesh.RecombinationAlgorithm = 2;

Physical Surface("rock") = {1};
Physical Surface("sediments") = {2};
Physical Curve("ground") = {4, 5, 6};
Physical Curve("far") = {1, 2, 3};
