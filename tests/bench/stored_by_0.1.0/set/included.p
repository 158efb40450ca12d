include('rules.ax').
tff(goal, conjecture, {$box} @ (q)).
