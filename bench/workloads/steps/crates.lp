% Push crates to their goals. A step is one push, and the walk before it is a positive loop.
#include <incmode>.
way(1,0; -1,0; 0,1; 0,-1).
next((X,Y),(X+A,Y+B),(A,B)) :- floor((X,Y)), floor((X+A,Y+B)), way(A,B).
crate(C,0) :- start(R,C), R > 1.
at(C,0) :- start(1,C).

#program step(t).
reach(C,t) :- at(C,t-1).
reach(D,t) :- reach(C,t), next(C,D,_), not crate(D,t-1).
1 { push(C,W,t) : crate(C,t-1), next(B,C,W), next(C,D,W) } 1.
:- push(C,W,t), next(B,C,W), not reach(B,t).
:- push(C,W,t), next(C,D,W), crate(D,t-1).
at(C,t) :- push(C,_,t).
crate(D,t) :- push(C,W,t), next(C,D,W).
crate(C,t) :- crate(C,t-1), not at(C,t).

#program check(t).
:- query(t), goal(R,C), R > 1, not crate(C,t).
#show push/3.
