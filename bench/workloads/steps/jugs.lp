% jugs.flp with relations.
#include <incmode>.
#const a = 7. #const b = 4. #const want = 2.
size(1,a). size(2,b). jug(1..2).
level(J,0,0) :- jug(J).

#program step(t).
1 { act(fill(J),t) : jug(J); act(empty(J),t) : jug(J); act(pour(J),t) : jug(J) } 1.
level(J,S,t) :- act(fill(J),t), size(J,S).
level(J,0,t) :- act(empty(J),t).
flow(L,t) :- act(pour(J),t), level(J,L,t-1), level(3-J,M,t-1), size(3-J,S), L <= S-M.
flow(S-M,t) :- act(pour(J),t), level(J,L,t-1), level(3-J,M,t-1), size(3-J,S), L > S-M.
level(J,L-F,t) :- act(pour(J),t), level(J,L,t-1), flow(F,t), F <= L.
level(3-J,M+F,t) :- act(pour(J),t), level(3-J,M,t-1), flow(F,t), size(3-J,S), M+F <= S.
level(J,L,t) :- level(J,L,t-1), 1 { act(fill(3-J),t); act(empty(3-J),t) }.

#program check(t).
:- query(t), not level(1,want,t).
#show act/2.
