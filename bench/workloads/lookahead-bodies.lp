% No answer set, and no body of x can be true: trying bodies true shows it, trying atoms does not.
#const n = 10.
x :- not x.
x :- a(I), b(I).
a(I) :- I = 1..n, not b(I).
b(I) :- I = 1..n, not a(I).
