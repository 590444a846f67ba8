% The Hamiltonian cycles of the complete graph on n nodes, in normal rules. An arc is taken only from a reached node.
#const n = 5.
arc(X,Y) :- X = 1..n, Y = 1..n, X != Y.
take(1,Y) :- arc(1,Y), not skip(1,Y).
take(X,Y) :- arc(X,Y), X > 1, reached(X), not skip(X,Y).
skip(X,Y) :- arc(X,Y), take(X,Z), Z != Y.
skip(X,Y) :- arc(X,Y), take(Z,Y), Z != X.
reached(Y) :- take(_,Y).
:- X = 1..n, not reached(X).
#show take/2.
