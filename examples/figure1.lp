\ Figure 1 of H. Imai, "On New Algorithms for Linear Programming" (1988).
\ The vertices are (0,0), (2,0), (0,2) and (4,2). The optimum is 6.
Maximize
 total: x + y
Subject To
 top:       y <= 2
 slant: x - y <= 2
End
