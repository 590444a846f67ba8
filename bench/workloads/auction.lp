% Weighted optimisation: accept bids on bundles so that no item is sold twice and the least money is turned away.
{ accept(B) } :- bid(B,_).
item(I) :- wants(_,I).
:- item(I), 2 { accept(B) : wants(B,I) }.
#minimize { P,B : bid(B,P), not accept(B) }.
#show accept/1.
