// A unit square whose curves and surfaces are in several groups. The mesh is made by
//   gmsh -2 overlapping.geo -format msh22 -o overlapping-2.2.msh
Point(1) = {0, 0, 0, 0.4};
Point(2) = {1, 0, 0, 0.4};
Point(3) = {1, 0.5, 0, 0.4};
Point(4) = {1, 1, 0, 0.4};
Point(5) = {0, 1, 0, 0.4};
Point(6) = {0, 0.5, 0, 0.4};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 1};
Line(7) = {3, 6};
Curve Loop(1) = {1, 2, 7, 6};
Curve Loop(2) = {3, 4, 5, -7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Physical Curve("all") = {1:6};
Physical Curve("warm") = {1, 5, 6};
Physical Curve("dry") = {1:3};
Physical Curve("left") = {5, 6};
Physical Curve("west") = {5, 6};
Physical Surface("lower half") = {1};
Physical Surface("whole") = {1, 2};
