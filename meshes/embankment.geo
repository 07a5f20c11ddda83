// A road embankment on layers that dip to the right. Metres; y is upward, so y = -depth.
// Mesh it with: gmsh -2 embankment.geo
SetFactory("Built-in");
near = 1.1;
far = 4;

// The ground surface, from left to right. The embankment stands between points 2 and 3.
Point(1) = {-40, 0, 0, far};
Point(2) = {-12, 0, 0, near};
Point(3) = {12, 0, 0, near};
Point(4) = {40, 0, 0, far};
// The bases of the crust, the clay and the sand.
Point(5) = {-40, -1.5, 0, far};
Point(6) = {40, -2.5, 0, far};
Point(7) = {-40, -6, 0, far};
Point(8) = {40, -14, 0, far};
Point(9) = {-40, -18, 0, far};
Point(10) = {40, -18, 0, far};
// Two lifts of 1.5 m, with sides of 2 across to 1 up.
Point(11) = {-9, 1.5, 0, near};
Point(12) = {9, 1.5, 0, near};
Point(13) = {-6, 3, 0, near};
Point(14) = {6, 3, 0, near};

Line(1) = {1, 2};    Line(2) = {2, 3};    Line(3) = {3, 4};
Line(4) = {5, 6};    Line(5) = {7, 8};    Line(6) = {9, 10};
Line(7) = {1, 5};    Line(8) = {5, 7};    Line(9) = {7, 9};
Line(10) = {4, 6};   Line(11) = {6, 8};   Line(12) = {8, 10};
Line(13) = {2, 11};  Line(14) = {11, 12}; Line(15) = {12, 3};
Line(16) = {11, 13}; Line(17) = {13, 14}; Line(18) = {14, 12};

Curve Loop(1) = {7, 4, -10, -3, -2, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {8, 5, -11, -4};         Plane Surface(2) = {2};
Curve Loop(3) = {9, 6, -12, -5};         Plane Surface(3) = {3};
Curve Loop(4) = {2, -15, -14, -13};      Plane Surface(4) = {4};
Curve Loop(5) = {14, -18, -17, -16};     Plane Surface(5) = {5};

// Small cells in the clay under the embankment.
Field[1] = Box;
Field[1].VIn = 1.5;  Field[1].VOut = far;  Field[1].Thickness = 10;
Field[1].XMin = -15; Field[1].XMax = 15;   Field[1].YMin = -11; Field[1].YMax = 3;
Background Field = 1;

Physical Surface("crust") = {1};
Physical Surface("clay") = {2};
Physical Surface("sand") = {3};
Physical Surface("first lift") = {4};
Physical Surface("second lift") = {5};
Physical Curve("traffic") = {17};
