package integer

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// Choice is a value that a literal selects.
type Choice struct {
	Selected engine.Lit
	Value    View
}

// Element posts that some choice is selected, and that result equals each selected value.
//
// Conditional edges tie the result to a selected value, and rule out a choice whose
// value cannot meet it. A propagator for each direction adds what no single edge
// sees: the result is at least the least value among the choices that are left.
func Element(e *engine.Engine, choices []Choice, result View) {
	selected := make([]engine.Lit, len(choices))
	mirrored := make([]Choice, len(choices))
	for i, c := range choices {
		e.AddEdge(c.Value.Var, result.Var, c.Value.Offset-result.Offset, c.Selected)
		e.AddEdge(result.Var, c.Value.Var, result.Offset-c.Value.Offset, c.Selected)
		selected[i], mirrored[i] = c.Selected, Choice{c.Selected, c.Value.Neg()}
	}
	e.AddClause(selected...)
	for _, p := range []*element{{choices: choices, result: result}, {choices: mirrored, result: result.Neg()}} {
		id := e.Register(p, engine.Spec{Name: "element", Priority: engine.Medium, Checker: p.check})
		for _, c := range p.choices {
			e.WatchLower(id, c.Selected.Not().Var, c.Value.Var)
		}
	}
}

type element struct {
	choices []Choice
	result  View
	support int // the choice that last had the least value: a hint, valid or not
}

func (p *element) Propagate(e *engine.Engine) bool {
	if len(p.choices) == 0 {
		return e.Fail()
	}
	known := p.result.Lower(e)
	if c := p.choices[p.support]; !e.IsFalse(c.Selected) && c.Value.Lower(e) <= known {
		return true
	}
	e.Spend(len(p.choices))
	least := int64(Beyond)
	for i, c := range p.choices {
		if low := c.Value.Lower(e); low < least && !e.IsFalse(c.Selected) {
			if least, p.support = low, i; least <= known {
				return true
			}
		}
	}
	return e.InferLazily(p.result.AtLeast(least), 0)
}

// Explain names, for each choice, that its value is large enough or that it is ruled out.
func (p *element) Explain(x *engine.Explanation, l engine.Lit, _ int64) {
	for _, c := range p.choices {
		large := c.Value.AtLeast(l.Bound + p.result.Offset)
		switch {
		case x.RootLower(large.Var) >= large.Bound:
		case x.IsTrue(c.Selected.Not()):
			x.Add(c.Selected.Not())
		default:
			x.Add(large)
		}
	}
}

func (p *element) check(box *engine.Box) bool {
	return !slices.ContainsFunc(p.choices, func(c Choice) bool {
		return !box.None([]engine.Var{c.Selected.Var, c.Value.Var, p.result.Var}, func(a engine.Assignment) bool {
			return a.Holds(c.Selected) && c.Value.In(a) == p.result.In(a)
		})
	})
}
