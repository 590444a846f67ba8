% Planning: restack blocks, one move a step, within h steps.
#const h = 10.
step(1..h).
place(table). place(B) :- block(B).
on(B,P,0) :- start(B,P).
{ move(B,P,T) : block(B), place(P), B != P } 1 :- step(T).
moved(B,T) :- move(B,_,T).
target(P,T) :- move(_,P,T).
on(B,P,T) :- move(B,P,T).
on(B,P,T) :- on(B,P,T-1), step(T), not moved(B,T).
covered(P,T) :- on(_,P,T), block(P).
:- moved(B,T), covered(B,T-1).
:- target(P,T), covered(P,T-1).
:- goal(B,P), not on(B,P,h).
#show move/3.
