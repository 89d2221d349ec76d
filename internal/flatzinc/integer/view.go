// Package integer holds the propagators that FlatZinc needs and scheduling does
// not: products, powers, elements and at-most-one. Each explains its inferences.
package integer

import "github.com/dovetail/dovetail/engine"

// View is a signed variable plus a constant. Its values and its offset are within
// ±engine.MaxValue and twice that. The zero View is the constant 0.
type View struct {
	Var    engine.Var
	Offset int64
}

// Constant returns the view with this one value.
func Constant(value int64) View { return View{engine.Zero, value} }

// Neg returns the view -v.
func (v View) Neg() View { return View{v.Var.Neg(), -v.Offset} }

// Plus returns the view v + offset.
func (v View) Plus(offset int64) View { return View{v.Var, v.Offset + offset} }

// AtLeast returns the literal v >= bound. The bound may be any int64.
func (v View) AtLeast(bound int64) engine.Lit { return v.Var.AtLeast(clamp(bound) - v.Offset) }

// AtMost returns the literal v <= bound. The bound may be any int64.
func (v View) AtMost(bound int64) engine.Lit { return v.Neg().AtLeast(-clamp(bound)) }

// Lower returns the current lower bound.
func (v View) Lower(e *engine.Engine) int64 { return e.Lower(v.Var) + v.Offset }

// Upper returns the current upper bound.
func (v View) Upper(e *engine.Engine) int64 { return e.Upper(v.Var) + v.Offset }

// In returns the view's value in an assignment.
func (v View) In(a engine.Assignment) int64 { return a.Value(v.Var) + v.Offset }
