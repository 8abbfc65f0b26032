package excess

import "math"

// nearLogs takes logarithms of numbers that mostly lie near one another, in a third of the time and as exactly.
type nearLogs struct {
	anchor, inverse, log float64
}

func (l *nearLogs) of(x float64) float64 {
	const near = 1.0 / 128 // the first term left out is below 10⁻¹⁷
	if x == l.anchor && x != 0 {
		return l.log
	}
	d := (x - l.anchor) * l.inverse
	if l.anchor == 0 || !(math.Abs(d) < near) {
		*l = nearLogs{x, 1 / x, math.Log(x)}
		return l.log
	}
	d2 := d * d
	return l.log + (d + d2*((-1.0/2+d*(1.0/3))+d2*((-1.0/4+d*(1.0/5))+d2*(-1.0/6+d*(1.0/7)))))
}
