% Robots cross a floor at the same time, and may neither meet nor swap places.
#include <incmode>.
near((X,Y),(U,V)) :- floor((X,Y)), floor((U,V)), |X-U| + |Y-V| = 1.
robot(R) :- start(R,_).
at(R,C,0) :- start(R,C).

#program step(t).
{ move(R,C,D,t) : near(C,D) } 1 :- at(R,C,t-1).
at(R,D,t) :- move(R,_,D,t).
at(R,C,t) :- at(R,C,t-1), not move(R,C,_,t).
crossed(C,D,t) :- move(_,C,D,t).
:- crossed(C,D,t), crossed(D,C,t), C < D.
:- floor(C), 2 { at(R,C,t) }.
:- robot(R), not 1 { at(R,C,t) } 1.

#program check(t).
:- query(t), goal(R,C), not at(R,C,t).
#show move/4.
