g3 1 1 0
 3 2 2 1 1
 1 2
 0 0
 3 3 3
 0 0 0 1
 0 0 0 0 0
 4 4
 0 0
 1 0 0 0 0
S0 1 priority
2 -7
S5 1 scaling_factor
1 0.5
S6 1 scaling_factor
0 1e-3
V3 1 0
0 2
o5
v1
n2
C0
o2
v3
v2
C1
n0
O0 1
o41
v3
O1 0
o44
v0
d1
1 -2.5
x2
0 1.5
2 -1
r
0 -1 1
4 7
b
1 9
2 -9
3
k2
1
3
J0 3
0 3
1 0
2 0
J1 1
1 -1
G0 3
0 0
1 0
2 4
G1 1
0 5
