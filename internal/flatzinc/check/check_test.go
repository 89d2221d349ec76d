package check

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
)

func TestConstraintsOnConstants(t *testing.T) {
	const huge = "4611686018427387904" // 2^62
	for call, holds := range map[string]bool{
		"int_lt(1, 1)":             false,
		"int_le_reif(2, 1, false)": true,
		"int_le_reif(1, 2, false)": false,
		"int_le_imp(1, 2, false)":  true,
		"int_le_imp(2, 1, true)":   false,
		"set_in(2, {1, 3})":        false,

		"bool_xor(true, true)":               false,
		"bool_xor(true, true, false)":        true,
		"bool_not(true, false)":              true,
		"bool_and(true, false, true)":        false,
		"array_bool_and([], true)":           true,
		"array_bool_or([], true)":            false,
		"array_bool_xor([true, true, true])": true,
		"bool_clause([false], [true])":       false,
		"bool_clause([false], [false])":      true,

		"int_lin_eq([2, -3], [3, 2], 0)":             true,
		"int_lin_eq([4], [" + huge + "], 0)":         false,
		"int_lin_le([2], [" + huge + "], 0)":         false,
		"int_times(4, " + huge + ", 0)":              false,
		"int_div(-7, 2, -3)":                         true,
		"int_div(0, 0, 0)":                           false,
		"int_mod(-7, 2, -1)":                         true,
		"int_mod(7, -2, 1)":                          true,
		"int_pow(0, 0, 1)":                           true,
		"int_pow(0, -1, 0)":                          false,
		"int_pow(-1, -3, -1)":                        true,
		"int_pow(2, -1, 0)":                          true,
		"int_pow(-2, 3, -8)":                         true,
		"int_pow(2, 64, 0)":                          false,
		"int_abs(-3, -3)":                            false,
		"array_int_maximum(0, [])":                   false,
		"array_int_minimum(1, [2, 1])":               true,
		"array_int_element(0, [5], 5)":               false,
		"array_int_element(2, [5, 6], 6)":            true,
		"fzn_all_different_int([1, 2, 1])":           false,
		"fzn_all_different_int([1, 2, 3])":           true,
		"fzn_value_precede_chain_int([1,2],[3,1,2])": true,
		"fzn_value_precede_chain_int([1,2],[2,1,2])": false,

		"dovetail_table([2, 1], [1, 2, 2, 1])":              true,
		"dovetail_table([2, 2], [1, 2, 2, 1])":              false,
		"dovetail_regular([2, 1], 2, [0, 2, 1, 2], 1, {1})": true,
		"dovetail_regular([2, 2], 2, [0, 2, 1, 2], 1, {1})": false,
		"dovetail_regular([1], 2, [0, 2, 1, 2], 1, 0..2)":   false,

		"fzn_disjunctive([0, 1], [3, 0])":                        true,
		"fzn_disjunctive([0, 2], [3, 1])":                        false,
		"fzn_disjunctive([0], [-1])":                             false,
		"fzn_disjunctive_strict([0, 1], [3, 0])":                 false,
		"fzn_disjunctive_strict([0, 0, 3], [3, 0, 0])":           true,
		"dovetail_disjunctive_opt([0, 1], [3, 3], [true,false])": true,
		"fzn_cumulative([0, 1, 2], [2, 2, 2], [1, 1, 1], 2)":     true,
		"fzn_cumulative([0, 1, 1], [2, 2, 2], [1, 1, 1], 2)":     false,
		"fzn_cumulative([0, 1], [2, 0], [1, 9], 1)":              true,
		"fzn_cumulative([0], [0], [0], -1)":                      false,
	} {
		m, err := fzn.Parse(t.Context(), "constraint "+call+"; solve satisfy;")
		require.NoError(t, err, call)
		assert.Equal(t, holds, Solution(m, nil) == nil, call)
	}
}

func TestSolutionNamesWhatIsBroken(t *testing.T) {
	m, err := fzn.Parse(t.Context(), "var {1, 3}: x;\nconstraint int_le(x, 2);\nsolve satisfy;")
	require.NoError(t, err)
	require.NoError(t, Solution(m, []int64{1}))
	require.EqualError(t, Solution(m, []int64{2}), "x = 2 is outside its domain")
	require.EqualError(t, Solution(m, []int64{3}), "int_le on line 2 does not hold")
	require.EqualError(t, Solution(m, nil), "0 values for 1 variables")
}
