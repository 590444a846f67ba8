% Configuration: wire zones and sensors to u control units. A unit takes two of each kind, and has at most
% p partners: the units that hold what its own devices must talk to.
#const u = 10. #const p = 4.
unit(1..u).
device(zone,Z) :- watches(_,Z).
device(sensor,S) :- watches(S,_).
1 { wired(K,D,U) : unit(U) } 1 :- device(K,D).
:- unit(U), K = (zone; sensor), 3 { wired(K,D,U) }.
partner(U,V) :- watches(S,Z), wired(sensor,S,U), wired(zone,Z,V), U != V.
partner(U,V) :- partner(V,U).
:- unit(U), p+1 { partner(U,V) }.
#show wired/3.
