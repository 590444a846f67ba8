% No answer set: one of n atoms c(I) must be false, and each of them fails as soon as it is made false.
#const n = 10.
a(I) :- not b(I), I = 1..n.
b(I) :- not a(I), I = 1..n.
c(I) :- a(I).
c(I) :- b(I).
x :- c(I) : I = 1..n; not x.
