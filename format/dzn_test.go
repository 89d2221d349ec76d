package format_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	"github.com/dovetail/dovetail/problem"
)

const cleanDZN = "n = 3;\nm = 2;\ns = [1, 0, 2];\np = [4, 5, 6];\nconflicts = [| 1, 2 | 2, 3 |];\nUp = 1;\nT = 8;\n"

func coreInstance() *problem.Instance {
	return &problem.Instance{
		Machines:    2,
		Jobs:        []problem.Job{{Setup: 1, Processing: 4}, {Processing: 5}, {Setup: 2, Processing: 6}},
		Conflicts:   [][2]int{{0, 1}, {1, 2}},
		Maintenance: []problem.Maintenance{{Duration: 1, LatestStart: 8}},
	}
}

func changeDZN(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanDZN) }

func TestMiniZincDataAsUsersWriteIt(t *testing.T) {
	const pairs = "[| 1, 2 | 2, 3 |]"
	for name, content := range map[string]string{
		"clean":             cleanDZN,
		"comments":          "% n = 9;\r/* m = 9;\n */" + changeDZN(";\n", "; % T = 0;\n", "4, ", "4, /* 7, */"),
		"any order":         "T=8;conflicts=[|1,2|2,3|];Up=1;p=[4,5,6];s=[1,0,2];m=2;n=3",
		"trailing commas":   changeDZN("6]", "6,]", pairs, "[| 1, 2, | 2, 3, |]"),
		"array2d":           changeDZN(pairs, "array2d(1..2, 1..2, [1, 2, 2, 3,])"),
		"array2d with rows": changeDZN(pairs, "array2d(0..1, 1..2, "+pairs+")"),
		"array1d":           changeDZN("[4, 5, 6]", "array1d(1..n, [4, 5, 6])"),
		"published T":       changeDZN("T = 8;", ""),
		"no n":              changeDZN("n = 3;", ""),
		"Windows":           "\ufeff" + changeDZN("\n", "\r\n", " ", "\u00a0"),
		"JSON":              `{"n": 3, "m": 2, "s": [1, 0, 2], "p": [4, 5, 6], "conflicts": [[1, 2], [2, 3]], "Up": 1, "T": 8}`,
	} {
		t.Run(name, func(t *testing.T) {
			doc := read(t, "standard input", content, format.Options{})
			require.Equal(t, coreInstance(), doc.Instance)
			require.Empty(t, doc.Warnings)
		})
	}
	for _, empty := range []string{"[]", "[||]", "[| |]", "array2d(1..0, 1..2, [])", "array2d({}, 1..2, [])", "array2d(1..0, 1..0, [])"} {
		in := read(t, "x.dzn", changeDZN(pairs, empty, "Up = 1", "Up = 0"), format.Options{}).Instance
		require.Empty(t, in.Conflicts)
		require.Empty(t, in.Maintenance)
	}
}

func TestDZNThatMayBeCutOffIsPointedOut(t *testing.T) {
	start, _, _ := strings.Cut(cleanDZN, "conflicts")
	requireWarning(t, read(t, "x.dzn", start, format.Options{}).Warnings, "conflicts is missing")
}

func TestDZNErrors(t *testing.T) {
	for _, c := range [][2]string{
		{changeDZN("0, 2]", "-3, 2]"), `x.dzn: line 3, column 9: setup "-3" is negative`},
		{changeDZN("5, 6", "5"), "line 4, column 1: p has 2 entries, but n is 3"},
		{changeDZN("5, 6", "5", "n = 3;", ""), "p has 2 entries, but s has 3"},
		{changeDZN("2, 3 |", "2, 4 |"), "line 5, column 26: there is no job 4: the jobs count from 1 to 3"},
		{changeDZN("2, 3 |", "2, 2 |"), "job 2 is in conflict with itself"},
		{changeDZN("2, 3 |", "2, 3, 1 |"), "this one lists 3"},
		{changeDZN("[| 1, 2 | 2, 3 |]", "array2d(1..3, 1..2, [1, 2, 2, 3])"), "the index sets call for 6 entries, but the array has 4"},
		{changeDZN("[| 1, 2 | 2, 3 |]", "array2d(1..2, 1..3, [1, 2, 2, 3, 1, 3])"), "conflicts must have 2 columns"},
		{changeDZN("[| 1, 2 | 2, 3 |]", "array2d(1..k, 1..2, [1, 2, 2])"), "has 3 entries"},
		{changeDZN("T =", "t ="), `unknown name "t"; did you mean "T"?`},
		{changeDZN("Up = 1;", ""), "T is given, but Up"},
		{changeDZN("m = 2;", ""), `"m", the number of machines, is missing`},
		{changeDZN("m = 2", "m = 0"), "must be a whole number from 1"},
		{changeDZN("m = 2;", "m = 2"), `line 3, column 1: expected ";", but found "s"`},
		{changeDZN("p = [4, 5, 6];", ""), "p, the array of processing times, is missing"},
		{changeDZN("5", "5x"), `processing "5x" is not a time`},
		{changeDZN("5", "99999999999999999999"), "is over the limit"},
		{cleanDZN + "m = 3;", "m is given twice"},
		{cleanDZN + "/* note", "this comment has no end"},
		{"n = 3; s = [1, 0", "the file is cut off"},
	} {
		t.Run(c[0], func(t *testing.T) {
			require.ErrorContains(t, readError(t, "x.dzn", c[0], format.Options{}), c[1])
		})
	}
}
