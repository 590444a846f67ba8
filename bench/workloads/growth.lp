% The puzzle of regions.lp, in which each region grows from its first cell.
cell((1..N,1..N)) :- size(N).
side((X,Y),(X+DX,Y+DY)) :- cell((X,Y)), (DX,DY) = (0,1; 0,-1; 1,0; -1,0), cell((X+DX,Y+DY)).
in(R,R) :- area(R,_).
{ in(D,R) } :- in(C,R), side(C,D).
:- cell(C), #count { R : in(C,R) } != 1.
:- area(R,N), #count { C : in(C,R) } != N.
#show in/2.
