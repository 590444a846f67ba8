% No answer set: x needs one of n bodies, and each of them fails as soon as it is made true.
#const n = 10.
a(I) :- not b(I), I = 1..n.
b(I) :- not a(I), I = 1..n.
x :- a(I), b(I).
x :- not x.
