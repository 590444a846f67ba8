% A sudoku of b by b boxes.
#const b = 5.
index(0..b*b-1).
1 { cell(R,C,1..b*b) } 1 :- index(R), index(C).
:- given(R,C,V), not cell(R,C,V).
box(R/b,C/b,R,C) :- index(R), index(C).
:- index(R), V = 1..b*b, not 1 { cell(R,C,V) } 1.
:- index(C), V = 1..b*b, not 1 { cell(R,C,V) } 1.
:- X = 0..b-1, Y = 0..b-1, V = 1..b*b, not 1 { cell(R,C,V) : box(X,Y,R,C) } 1.
