% The towers of Hanoi with n discs on four pegs. A smaller disc has a greater number.
#include <incmode>.
#const n = 5.
peg(a; b; c; d). disc(1..n).
on(D,a,0) :- disc(D).

#program step(t).
1 { move(D,P,t) : disc(D), peg(P) } 1.
move(D,t) :- move(D,_,t).
on(D,P,t) :- move(D,P,t).
on(D,P,t) :- on(D,P,t-1), not move(D,t).
blocked(D-1,P,t) :- on(D,P,t-1).
blocked(D-1,P,t) :- blocked(D,P,t), disc(D).
:- move(D,P,t), blocked(D-1,P,t).
:- move(D,t), on(D,P,t-1), blocked(D,P,t).
:- disc(D), not 1 { on(D,P,t) } 1.

#program check(t).
:- query(t), disc(D), not on(D,d,t).
#show move/3.
