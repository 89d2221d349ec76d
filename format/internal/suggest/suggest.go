// Package suggest finds the known word that a mistyped one stands for.
package suggest

import "strings"

// Nearest returns the known word with the fewest edits to the given one, in any
// case, and whether it is close enough to be a slip of the hand.
func Nearest(word string, known []string) (nearest string, isClose bool) {
	const longest = 64 // more of a word than this tells nothing, and costs time
	typed := []rune(strings.ToLower(word[:min(len(word), longest)]))
	best := -1
	for _, candidate := range known {
		want := []rune(strings.ToLower(candidate))
		if d := distance(typed, want); best < 0 || d < best {
			nearest, best = candidate, d
			isClose = d <= min(2, max(len(typed), len(want))/4)
		}
	}
	return nearest, isClose
}

// distance counts the letters to insert, delete, change or swap with the next.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for k := range row {
		row[k] = k
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for k := range b {
			change := old[k]
			if a[i] != b[k] {
				change++
			}
			row[k+1] = min(change, old[k+1]+1, row[k]+1)
			if i > 0 && k > 0 && a[i] == b[k-1] && a[i-1] == b[k] {
				row[k+1] = min(row[k+1], older[k-1]+1)
			}
		}
	}
	return row[len(b)]
}
