% Cut one arc of a graph, and find the nodes that still reach node 0.
cut(X,Y) :- arc(X,Y), not kept(X,Y).
kept(X,Y) :- arc(X,Y), cut(U,V), (U,V) != (X,Y).
reaches(X) :- kept(X,0).
reaches(X) :- kept(X,Y), reaches(Y).
#show cut/2. #show reaches/1.
