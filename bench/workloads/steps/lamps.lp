% Cheap steps: lamps are switched freely, and the goal is out of reach until step n.
#include <incmode>.
#const n = 100.
lamp(1..20).

#program step(t).
{ switch(L,t) : lamp(L) } 2.
lit(L,t) :- switch(L,t), not lit(L,t-1).
lit(L,t) :- lit(L,t-1), not switch(L,t).
glow(L,t) :- lit(L,t).
glow(L+1,t) :- glow(L,t), lamp(L+1).
glow(L-1,t) :- glow(L,t), lamp(L-1).

#program check(t).
:- query(t), t < n.
:- query(t), not glow(1,t).
#show.
