package trend

import (
	"math"
	"slices"
)

// path is one placement of the joinpoints up to some year. Its least sum of squares so far is a·v² + b·v + c,
// if the line has the value v in that year.
type path struct {
	a, b, c  float64
	position int
	before   *path
}

func (p *path) at(v float64) float64 { return (p.a*v+p.b)*v + p.c }
func (p *path) least() float64       { return p.c - p.b*p.b/(4*p.a) }

// placements returns the best for each number of joinpoints from none to the most.
//
// What follows a joinpoint depends only on the line's value there. So of all the paths to it, only those that are
// the best for some value can be part of the best line, and they are few (Fearnhead et al., JCGS 2019;28:265).
func (s series) placements(most int) (all [][]int) {
	const gap = 3
	n, reach := len(s.x), 2*(slices.Max(s.y)-slices.Min(s.y))+1
	last := [][]*path{{{a: s.w[0], b: -2 * s.w[0] * s.y[0], c: s.w[0] * s.y[0] * s.y[0]}}}
	for k := 0; ; k++ {
		next := make([][]*path, n)
		for to := 2; to < n; to++ {
			if to < n-1 && (k == most || to > n-gap) {
				continue
			}
			for from, paths := range last {
				if to-from >= gap || to-from == gap-1 && (from == 0 || to == n-1) {
					next[to] = append(next[to], s.extended(paths, from, to)...)
				}
			}
			if to < n-1 {
				next[to] = envelope(next[to], -reach, reach)
			}
		}
		best := next[n-1][0]
		for _, p := range next[n-1] {
			if p.least() < best.least() {
				best = p
			}
		}
		var at []int
		for p := best.before; p.before != nil; p = p.before {
			at = slices.Insert(at, 0, p.position)
		}
		if all, last = append(all, at), next[:n-1]; k == most {
			return all
		}
	}
}

// extended adds a straight segment to each path, and takes the best value at its start for each at its end.
func (s series) extended(paths []*path, from, to int) []*path {
	var uu, uv, vv, uy, vy, yy float64
	for i := from + 1; i <= to && len(paths) > 0; i++ {
		w, y, v := s.w[i], s.y[i], float64(i-from)/float64(to-from)
		u := 1 - v
		uu, uv, vv = uu+w*u*u, uv+w*u*v, vv+w*v*v
		uy, vy, yy = uy+w*u*y, vy+w*v*y, yy+w*y*y
	}
	longer := make([]*path, len(paths))
	for i, p := range paths {
		a, b := p.a+uu, p.b-2*uy
		longer[i] = &path{a: vv - uv*uv/a, b: -2*vy - b*uv/a, c: p.c + yy - b*b/(4*a), position: to, before: p}
	}
	return longer
}

// envelope returns the paths that are the lowest somewhere between two values.
func envelope(paths []*path, low, high float64) (kept []*path) {
	const step = 1e-9 // past a crossing, so that rounding cannot stall the sweep
	for v := low; v < high && len(paths) > 0; {
		lowest := paths[0]
		for _, p := range paths {
			if p.at(v) < lowest.at(v) {
				lowest = p
			}
		}
		if !slices.Contains(kept, lowest) {
			kept = append(kept, lowest)
		}
		next := high
		for _, p := range paths {
			a, b, c := p.a-lowest.a, p.b-lowest.b, p.c-lowest.c
			// This form of the roots keeps its digits when a is small. Without a crossing they are NaN.
			q := -(b + math.Copysign(math.Sqrt(b*b-4*a*c), b)) / 2
			for _, root := range [2]float64{q / a, c / q} {
				if root > v && root < next {
					next = root
				}
			}
		}
		v = next + step
	}
	return kept
}
