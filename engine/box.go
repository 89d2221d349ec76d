package engine

import "math/rand/v2"

// A Checker reports whether its constraint has no solution within the box. The
// checking mode gives it the box in which a reason holds and the inferred
// literal does not. Write it from the constraint's definition, sharing no code
// with the propagator; [Box.None] does the rest.
type Checker func(box *Box) bool

// A Box gives a range of values to every variable.
type Box struct {
	lower []int64 // by signed variable
}

// Lower returns the least value of v in the box.
func (b *Box) Lower(v Var) int64 {
	if uint(v) >= uint(len(b.lower)) {
		return 0
	}
	return b.lower[v]
}

// Upper returns the greatest value of v in the box.
func (b *Box) Upper(v Var) int64 { return -b.Lower(v.Neg()) }

// IsTrue reports whether l holds throughout the box.
func (b *Box) IsTrue(l Lit) bool { return b.Lower(l.Var) >= l.Bound }

const (
	maxBoxPoints = 1 << 16
	boxSamples   = 1 << 9
)

// None reports whether holds is false at every point of the box. Only vars vary,
// so they must include all that holds reads. A box of more than 65,536 points is
// sampled, mostly near its faces: a wrong inference may then pass, but a right
// one never fails.
func (b *Box) None(vars []Var, holds func(Assignment) bool) bool {
	point := make(Assignment, len(b.lower)/2)
	for i := range point {
		point[i] = b.lower[2*i]
	}
	var free []Var
	seen := make([]bool, len(point))
	points := 1.0
	for _, v := range vars {
		if v &^= 1; point.Has(v) && !seen[v.Index()] && b.Lower(v) < b.Upper(v) {
			seen[v.Index()] = true
			free = append(free, v)
			points *= float64(b.Upper(v) - b.Lower(v) + 1)
		}
	}
	if points > maxBoxPoints {
		return b.noSample(free, point, holds)
	}
	for !holds(point) {
		if !b.advance(free, point) {
			return true
		}
	}
	return false
}

// advance moves to the next point like an odometer, and reports whether there is one.
func (b *Box) advance(free []Var, point Assignment) bool {
	for _, v := range free {
		if point[v.Index()] < b.Upper(v) {
			point[v.Index()]++
			return true
		}
		point[v.Index()] = b.Lower(v)
	}
	return false
}

func (b *Box) noSample(free []Var, point Assignment, holds func(Assignment) bool) bool {
	random := rand.New(rand.NewPCG(1, uint64(len(free))))
	for range boxSamples {
		for _, v := range free {
			switch low, high := b.Lower(v), b.Upper(v); random.IntN(3) {
			case 0:
				point[v.Index()] = low
			case 1:
				point[v.Index()] = high
			default:
				point[v.Index()] = low + random.Int64N(high-low+1)
			}
		}
		if holds(point) {
			return false
		}
	}
	return true
}
