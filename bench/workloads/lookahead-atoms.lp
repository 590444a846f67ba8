% No answer set, and no c can be false: trying atoms false shows it, trying bodies does not.
#const n = 10.
x :- not x, c(I) : I = 1..n.
c(I) :- a(I).
c(I) :- b(I).
a(I) :- I = 1..n, not b(I).
b(I) :- I = 1..n, not a(I).
