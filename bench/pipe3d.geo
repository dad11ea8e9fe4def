// The section of pipe2d, narrower, drawn out into hexahedra.
Width = 64;
Include "pipe.inc";
Extrude {0, 0, 6} { Surface{1}; Layers{6}; Recombine; }
