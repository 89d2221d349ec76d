include "fzn_cumulative.mzn";

% An absent task has no demand.
predicate fzn_cumulative_opt(
  array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  fzn_cumulative(
    [if ub(occurs(t)) = false then 0 else deopt(t) endif | t in s],
    d, [r[i] * occurs(s[i]) | i in index_set(s)], b);
