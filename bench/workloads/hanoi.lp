% Twin of hanoi.flp, with cons(H,T) and nil for lists.
#const n = 4. #const h = 15.
tower(n+1,nil).
tower(D-1,cons(D-1,L)) :- tower(D,L), D > 1.
at(0,(L,nil,nil)) :- tower(1,L).
solved(T) :- at(T,(nil,nil,_)).

lifted(T,D,(A,B,C)) :- at(T,(cons(D,A),B,C)).
lifted(T,D,(A,B,C)) :- at(T,(A,cons(D,B),C)).
lifted(T,D,(A,B,C)) :- at(T,(A,B,cons(D,C))).
placed(T,(cons(D,A),B,C),cons(D,A)) :- lifted(T,D,(A,B,C)).
placed(T,(A,cons(D,B),C),cons(D,B)) :- lifted(T,D,(A,B,C)).
placed(T,(A,B,cons(D,C)),cons(D,C)) :- lifted(T,D,(A,B,C)).
option(T,S) :- placed(T,S,cons(_,nil)).
option(T,S) :- placed(T,S,cons(D,cons(E,_))), D < E.

1 { at(T+1,S) : option(T,S) } 1 :- at(T,_), T < h, not solved(T).
:- at(T,S), at(U,S), T < U.
:- not solved(_).
#show at/2.
