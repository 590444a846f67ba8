% Cut a grid into connected regions of given areas. Each cell chooses a region, and must be reached from its first cell.
cell((1..N,1..N)) :- size(N).
side((X,Y),(X+DX,Y+DY)) :- cell((X,Y)), (DX,DY) = (0,1; 0,-1; 1,0; -1,0), cell((X+DX,Y+DY)).
{ in(C,R) : area(R,_) } = 1 :- cell(C).
reached(R,R) :- area(R,_), in(R,R).
reached(D,R) :- reached(C,R), side(C,D), in(D,R).
:- in(C,R), not reached(C,R).
:- area(R,N), #count { C : in(C,R) } != N.
#show in/2.
