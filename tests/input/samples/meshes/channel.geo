// A channel with a round hole. Each .msh file here is made like this one:
//   gmsh -2 channel.geo -format msh22 -bin -o channel-2.2-binary.msh
// and channel-order-2.msh with `-order 2`.
Point(1) = {0, 0, 0, 0.7};
Point(2) = {4, 0, 0, 0.7};
Point(3) = {4, 2, 0, 0.7};
Point(4) = {0, 2, 0, 0.7};
Point(5) = {1.5, 1, 0, 0.3};
Point(6) = {2, 1, 0, 0.3};
Point(7) = {1, 1, 0, 0.3};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 6};
Curve Loop(1) = {1:4};
Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};
Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("cylinder") = {5, 6};
Physical Surface("fluid") = {1};
