% One value of n is selected, and a rule has four variables over the selected ones: n^4 instances if ground.
#const n = 1000.
value(1..n).
1 { selected(X) : value(X) } 1.
quad(A,B,C,D) :- selected(A), selected(B), selected(C), selected(D).
#show quad/4.
