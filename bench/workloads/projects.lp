% Scheduling with sums: tasks share renewable resources, and the last one should end early.
#const h = 100.
{ started(J,0..h-D) } :- task(J,D).
started(J,T+1) :- started(J,T), T < h.
:- task(J,D), not started(J,h-D).
ended(J,T+D) :- started(J,T), task(J,D), T+D <= h.
:- after(J,K), started(J,T), not ended(K,T).
running(J,T) :- started(J,T), not ended(J,T).
:- capacity(R,C), T = 0..h, #sum { N,J : running(J,T), needs(J,R,N) } > C.
busy(T) :- task(J,_), T = 0..h, not ended(J,T).
#minimize { 1,T : busy(T) }.
#show started/2.
