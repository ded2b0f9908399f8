\ With x, y >= 0, the only point that meets both rows is x = 0, y = 1.
\ So the optimum is 0.
\
\ HiGHS answers 1, at x = 1, y = 0. That point misses the second row by one
\ part in a billion, which a floating-point solver's tolerance lets through.
Maximize
 gain: x
Subject To
 first:              x + y  = 1
 second: 1.000000001 x + y <= 1
End
