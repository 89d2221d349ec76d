package fzn

import (
	"fmt"
	"strconv"
)

// The lines that end a solution and a search.
const (
	SolutionEnd   = "----------\n"
	Complete      = "==========\n"
	Unsatisfiable = "=====UNSATISFIABLE=====\n"
	Unknown       = "=====UNKNOWN=====\n"
)

// AppendSolution appends the output variables of a solution and the line that ends it.
func (m *Model) AppendSolution(text []byte, solution []int64) []byte {
	for _, output := range m.Outputs {
		text = append(append(text, output.Name...), " = "...)
		if len(output.Dimensions) == 0 {
			text = appendValue(text, output.Terms[0], solution)
		} else {
			text = appendArray(text, output, solution)
		}
		text = append(text, ";\n"...)
	}
	return append(text, SolutionEnd...)
}

func appendArray(text []byte, output Output, solution []int64) []byte {
	text = fmt.Appendf(text, "array%dd(", len(output.Dimensions))
	for _, r := range output.Dimensions {
		text = fmt.Appendf(text, "%d..%d, ", r.Min, r.Max)
	}
	text = append(text, '[')
	for i, term := range output.Terms {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = appendValue(text, term, solution)
	}
	return append(text, "])"...)
}

func appendValue(text []byte, term Term, solution []int64) []byte {
	if term.Bool {
		return strconv.AppendBool(text, term.In(solution) != 0)
	}
	return strconv.AppendInt(text, term.In(solution), 10)
}
