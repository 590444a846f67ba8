% Wide joins: patterns in a social network.
friend(X,Y) :- knows(X,Y).
friend(Y,X) :- knows(X,Y).
circle(A,B,C,D) :- friend(A,B), friend(B,C), friend(C,D), friend(D,A), A < B, A < C, B < D.
suggest(A,T) :- friend(A,B), friend(B,C), likes(B,T), likes(C,T), lives(A,P), lives(C,P), A != C, not likes(A,T).
bridge(P,Q) :- lives(A,P), friend(A,B), works(B,F), works(C,F), friend(C,D), lives(D,Q), likes(A,T), likes(D,T).
found(circle,N) :- N = #count { A,B,C,D : circle(A,B,C,D) }.
found(suggest,N) :- N = #count { A,T : suggest(A,T) }.
found(bridge,N) :- N = #count { P,Q : bridge(P,Q) }.
#show found/2.
