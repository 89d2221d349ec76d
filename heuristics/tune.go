//go:build !tune

package heuristics

func param(_ string, v float64) float64 { return v }
