% The sliding puzzle, with fluents as terms of one predicate. Tile 0 is the gap.
#include <incmode>.
near((X,Y),(U,V)) :- start(_,(X,Y)), start(_,(U,V)), |X-U| + |Y-V| = 1.
holds(at(T,C),0) :- start(T,C).

#program step(t).
1 { occurs(gap(D),t) : near(C,D), holds(at(0,C),t-1) } 1.
holds(at(0,D),t) :- occurs(gap(D),t).
holds(at(T,C),t) :- occurs(gap(D),t), holds(at(T,D),t-1), holds(at(0,C),t-1), near(C,D), T > 0.
holds(at(T,C),t) :- holds(at(T,C),t-1), not occurs(gap(C),t), T > 0.
:- occurs(gap(D),t), holds(at(0,D),t-2).

#program check(t).
:- query(t), goal(T,C), not holds(at(T,C),t).
#show occurs/2.
