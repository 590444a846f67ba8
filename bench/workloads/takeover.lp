% Recursive aggregates: buy as few companies as will give control of all, where owning more than half of a
% company through controlled ones controls it.
company(C) :- owns(_,C,_).
{ buy(C) } :- company(C).
control(C) :- buy(C).
control(C) :- company(C), #sum { S,B : owns(B,C,S), control(B) } > 50.
:- company(C), not control(C).
#minimize { 1,C : buy(C) }.
#show buy/1.
