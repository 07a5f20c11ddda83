// A pit with a wall on the right, a berm in front of it, and a benched slope on the left.
// Metres; y is upward, so y = -depth. Mesh it with: gmsh -2 irregular-pit.geo
SetFactory("OpenCASCADE");

// Makes the surface `outline` from the corners in x() and y().
Macro Outline
  count = #x();
  point = newp;
  For i In {0 : count - 1}
    Point(point + i) = {x(i), y(i), 0};
  EndFor
  line = newc;
  For i In {0 : count - 1}
    Line(line + i) = {point + i, point + (i + 1) % count};
  EndFor
  loop = newcl;
  Curve Loop(loop) = {line : line + count - 1};
  outline = news;
  Plane Surface(outline) = {loop};
Return

// The layers and the digs overlap. Fragments cuts them into pieces that share their edges.
x() = {-35, 40, 40, -35};            y() = {0, 0, -2, -2};            Call Outline;
x() = {-35, 40, 40, -35};            y() = {-2, -2, -20, -20};        Call Outline;
x() = {-14, 10, 10, -11};            y() = {0, 0, -2, -2};            Call Outline;
x() = {-9, 8, 5, 0, -1.5, -6};       y() = {-2, -2, -4, -4, -5, -5};  Call Outline;
Point(1001) = {10, 0, 0};
Point(1002) = {10, -9, 0};
Line(1001) = {1001, 1002};
BooleanFragments{ Surface{:}; Curve{1001}; Delete; }{}

e = 1e-3;
Physical Surface("crust") = Surface In BoundingBox{-36, -2 - e, -e, 41, e, e};
Physical Surface("clay") = Surface In BoundingBox{-36, -21, -e, 41, -2 + e, e};
Physical Surface("upper dig") = Surface In BoundingBox{-14 - e, -2 - e, -e, 10 + e, e, e};
Physical Surface("lower dig") = Surface In BoundingBox{-9 - e, -5 - e, -e, 8 + e, -2 + e, e};
Physical Curve("wall") = Curve In BoundingBox{10 - e, -9 - e, -e, 10 + e, e, e};

Field[1] = Box;
Field[1].VIn = 1.8;  Field[1].VOut = 8; Field[1].Thickness = 12;
Field[1].XMin = -14; Field[1].XMax = 12;  Field[1].YMin = -9; Field[1].YMax = 0;
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.RecombineAll = 1;
Mesh.SubdivisionAlgorithm = 1;  // Halves those sizes, and leaves only quadrilaterals.
