package models

// part is a set of the parts of a model that can be left out without changing
// its answers.
type part uint32

const (
	symmetry part = 1 << iota
	cliques
	machineLoad
	machineTurn
)
