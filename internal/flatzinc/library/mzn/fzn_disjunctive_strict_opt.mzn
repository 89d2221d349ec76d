predicate dovetail_disjunctive_strict_opt(
  array[int] of var int: s, array[int] of var int: d, array[int] of var bool: present);

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: s, array[int] of var int: d) =
  dovetail_disjunctive_strict_opt(
    [if ub(occurs(t)) = false then 0 else deopt(t) endif | t in s],
    d, [occurs(t) | t in s]);
