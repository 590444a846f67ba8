% A puzzle with reachability: wall a grid so that the open cells are connected, no 2 by 2 square is all open or
% all wall, and no wall stands alone.
cell(1..N,1..N) :- size(N).
side(X,Y,X+DX,Y+DY) :- cell(X,Y), (DX,DY) = (0,1; 0,-1; 1,0; -1,0), cell(X+DX,Y+DY).
{ wall(X,Y) } :- cell(X,Y).
open(X,Y) :- cell(X,Y), not wall(X,Y).
:- clear(X,Y), wall(X,Y).
:- wall(1,1).
:- wall(X,Y), wall(X+1,Y), wall(X,Y+1), wall(X+1,Y+1).
:- open(X,Y), open(X+1,Y), open(X,Y+1), open(X+1,Y+1).
:- wall(X,Y), not wall(A,B) : side(X,Y,A,B).
reached(1,1).
reached(A,B) :- reached(X,Y), side(X,Y,A,B), open(A,B).
:- open(X,Y), not reached(X,Y).
#show wall/2.
