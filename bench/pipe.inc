SetFactory("OpenCASCADE");
Rectangle(1) = {-Width / 2, -Width / 2, 0, Width, Width / 2};
Disk(2) = {0, -3, 0, 0.2};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Field[1] = MathEval;
Field[1].F = "Min(1, 0.3 * Sqrt(x^2 + (y + 3)^2))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.RecombineAll = 1;
