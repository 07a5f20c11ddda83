// A block 12 m wide and 6 m deep with a half-round pit of radius 2 m, and a wall 4 m deep at x = 4.
// The .msh files here are made from it by make.py.
DefineConstant[quads = 0];  // 0 triangles, 1 mixed, 2 quadrilaterals
size = quads == 2 ? 6 : 3;
Point(1) = {-6, 0, 0, size};  Point(2) = {-2, 0, 0, size};  Point(3) = {2, 0, 0, size};
Point(4) = {4, 0, 0, size};   Point(5) = {6, 0, 0, size};   Point(6) = {6, -6, 0, size};
Point(7) = {-6, -6, 0, size}; Point(8) = {0, -2, 0, size};  Point(9) = {4, -4, 0, size};
Point(10) = {0, 0, 0, size};  // The centre of the arcs, which no cell uses.
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6};
Line(6) = {6, 7}; Line(7) = {7, 1}; Line(8) = {4, 9};
Circle(9) = {2, 10, 8}; Circle(10) = {8, 10, 3};
Curve Loop(1) = {1, 9, 10, 3, 4, 5, 6, 7}; Plane Surface(1) = {1};  // Clockwise.
Curve Loop(2) = {9, 10, -2};               Plane Surface(2) = {2};  // Anticlockwise.
Curve{8} In Surface{1};
If (quads == 1)
  Recombine Surface{1};
EndIf
Mesh.SubdivisionAlgorithm = quads == 2;
Physical Surface("arcilla café") = {1, 2};
Physical Surface("pit") = {2};
Physical Curve("wall") = {-8};
Physical Curve("Bottom") = {6};
Physical Curve("pit") = {9, 10};
