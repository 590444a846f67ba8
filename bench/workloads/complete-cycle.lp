% A Hamiltonian cycle of the complete graph on n nodes, in normal rules.
#const n = 10.
node(1..n).
next(X,Y) :- node(X), node(Y), X != Y, not other(X,Y).
other(X,Y) :- node(X), node(Y), X != Y, not next(X,Y).
:- next(X,Y), next(X,Z), Y < Z.
:- next(X,Z), next(Y,Z), X < Y.
visited(Y) :- next(1,Y).
visited(Y) :- visited(X), next(X,Y).
:- node(X), not visited(X).
#show next/2.
