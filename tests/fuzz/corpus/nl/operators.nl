g3 1 1 0
 3 0 1 0 0
 0 1
 0 0
 0 3 0
 0 0 0 1
 0 0 0 0 0
 0 0
 0 0
 1 0 0 0 0
b
3
3
3
x2
0 0.5
1 2
V3 0 0
o2
v0
o44
v2
O0 0
o54
4
o35
o22
v0
n1
o43
v3
o5
v1
v3
o64
2
n-1
n0
n1
v3
o12
3
v0
o3
v1
v3
o48
v0
v1
o39
o54
18
v0
v1
v3
v0
v1
v3
v0
v1
v3
v0
v1
v3
v0
v1
v3
v0
v1
v3
