// A pipe in the ground, in quadrilaterals that shrink towards it.
Width = 160;
Include "pipe.inc";
