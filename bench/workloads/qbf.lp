% Saturation: is there a choice of the outer variables under which some term holds, whatever the inner ones are?
% A literal is V or -V.
true(V) ; true(-V) :- outer(V).
true(V) ; true(-V) :- inner(V).
valid :- term(A,B,C,D), true(A), true(B), true(C), true(D).
true(V; -V) :- inner(V), valid.
:- not valid.
#show true/1.
