\ The cheapest servings of four foods that meet three daily needs.
\ The figures are illustrative. The optimum is 4429/1124.
Minimize
 cost:    0.3 rice + 0.5 milk + 0.6 beans + 1.8 fish
Subject To
 energy:  250 rice + 130 milk + 200 beans + 180 fish >= 2000
 protein:   4 rice +   7 milk +  14 beans +  25 fish >= 65
 calcium:   5 rice + 220 milk +  70 beans +  20 fish >= 700
End
