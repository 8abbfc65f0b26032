package audit

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis/verify"
)

// formula is one way to get a number from two others. text has a %s for each.
type formula struct {
	text string
	f    verify.Formula
	// divides says that the second number must not be near zero.
	divides bool
}

func (f formula) times(factor float64) formula {
	if factor == 1 {
		return f
	}
	scaled := func(x []float64) float64 { return factor * f.f(x) }
	return formula{fmt.Sprintf("%s × (%s)", strconv.FormatFloat(factor, 'f', -1, 64), f.text), scaled, f.divides}
}

var (
	less       = formula{"%s − %s", verify.Difference, false}
	over       = formula{"%s / %s", verify.Quotient, true}
	pScore     = formula{"100 × (%s / %s − 1)", verify.PScore, true}
	notBelow   = formula{"%s − %s, or 0", func(x []float64) float64 { return max(0, x[0]-x[1]) }, false}
	ofObserved = formula{"100 × (1 − %s / %s)", func(x []float64) float64 { return -verify.PScore(x) }, true}
)

func (f formula) try(subject, a, b verify.Cell) verify.Outcome {
	if f.divides && b.Low <= 0 && b.High >= 0 {
		return verify.Outcome{}
	}
	return verify.Follows(subject, fmt.Sprintf(f.text, a.Text, b.Text), f.f, a, b)
}

func (f formula) reading(t trust, subject, a, b *column) reading {
	return reading{
		trust: t,
		rule:  subject.name() + " = " + fmt.Sprintf(f.text, a.name(), b.name()),
		try:   func(i int) verify.Outcome { return f.try(subject.value(i), a.value(i), b.value(i)) },
	}
}

// pairs calls do with each column of one kind and each of another, in the same unit.
func (s *sheet) pairs(c *column, first, second func(*column) bool, do func(a, b *column)) {
	for _, a := range s.near(c, first) {
		for _, b := range s.near(c, second) {
			if a != b && a.isRate == b.isRate {
				do(a, b)
			}
		}
	}
}

var (
	isObserved = having(Observed, Deaths, Rate)
	isExpected = having(Expected)
	// Standardised rates do not follow from a count and a population.
	standardisedWords = wordsPattern(`standardi[sz]ed|adjusted|as[md]?r|std`)
)

func (s *sheet) checkFormulas(c *column) {
	switch c.role {
	case Excess:
		s.checkExcess(c)
	case PScore:
		s.checkPScore(c)
	case Ratio:
		s.checkRatio(c)
	case Percent:
		if c.count(func(e *entry) bool { return len(e.holding) > 0 }) == 0 {
			s.apply(c, s.anyTwo(c, over.times(100)))
		}
	}
	if c.isRate && c.role != Ratio && c.role != PScore && !standardisedWords.MatchString(c.words) {
		s.checkRate(c)
	}
}

// anyTwo is for a difference or a ratio whose header does not say of what.
func (s *sheet) anyTwo(c *column, f formula) []reading {
	var readings []reading
	fits := func(other *column) bool { return f.divides || other.isRate == c.isRate }
	s.pairs(c, fits, fits, func(a, b *column) {
		r := f.reading(guessed, c, a, b)
		try := r.try
		r.try = func(i int) verify.Outcome {
			if s.says(c, i, adjustedWords) || s.says(c, i, medianWords) || s.says(a, i, medianWords) {
				return verify.Outcome{}
			}
			return try(i)
		}
		readings = append(readings, r)
	})
	return readings
}

func (s *sheet) checkExcess(c *column) {
	var readings []reading
	s.pairs(c, isObserved, isExpected, func(o, e *column) {
		t := trustIn(c, o, e)
		if c.isRate && !o.isRate {
			return
		} else if c.isRate != o.isRate {
			t = min(t, likely)
		}
		readings = append(readings, less.reading(t, c, o, e), less.reading(min(t, likely), c, e, o))
		for _, other := range []formula{notBelow, pScore, less.times(1000), less.times(0.001)} {
			readings = append(readings, other.reading(min(t, likely), c, o, e))
		}
	})
	if len(readings) == 0 {
		readings = append(s.anyTwo(c, less), s.contrastReadings(c, riskDifference, inPoints)...)
	}
	s.apply(c, readings)
}

func (s *sheet) checkPScore(c *column) {
	var fromObserved, fromExcess []reading
	s.pairs(c, isObserved, isExpected, func(o, e *column) {
		fromObserved = append(fromObserved,
			pScore.reading(trustIn(c, o, e), c, o, e),
			pScore.times(0.01).reading(likely, c, o, e),
			ofObserved.reading(likely, c, e, o),
			less.reading(likely, c, o, e)) // in percentage points
	})
	s.pairs(c, having(Excess), isExpected, func(x, e *column) {
		fromExcess = append(fromExcess,
			over.times(100).reading(trustIn(c, x, e), c, x, e), over.reading(likely, c, x, e))
	})
	s.pairs(c, having(Excess), isObserved, func(x, o *column) {
		ofTheRest := formula{"100 × %[1]s / (%[2]s − %[1]s)",
			func(x []float64) float64 { return 100 * x[0] / (x[1] - x[0]) }, true}
		fromExcess = append(fromExcess, over.times(100).reading(likely, c, x, o))
		if len(fromObserved) == 0 {
			fromExcess = append(fromExcess, ofTheRest.reading(min(trustIn(c, x, o), likely), c, x, o))
		}
	})
	if len(fromObserved)+len(fromExcess) == 0 {
		fromObserved = s.anyTwo(c, pScore)
	}
	// Where observed and expected are printed, they decide. The excess may be rounded in a way of its own.
	if len(fromObserved) == 0 || s.apply(c, fromObserved) {
		s.apply(c, fromExcess)
	}
}

func (s *sheet) checkRatio(c *column) {
	var readings []reading
	s.pairs(c, isObserved, isExpected, func(o, e *column) {
		readings = append(readings, over.reading(trustIn(c, o, e), c, o, e), over.times(100).reading(likely, c, o, e))
	})
	s.apply(c, slices.Concat(readings, s.anyTwo(c, over), s.contrastReadings(c, riskRatio, oddsRatio)))
}

// checkRate tries each power of ten, since a population may be in thousands.
func (s *sheet) checkRate(c *column) {
	var readings []reading
	for _, count := range s.near(c, having(Observed, Expected, Excess, Deaths)) {
		if count.isRate || c.role != Rate && c.role != count.role && (c.role != Observed || count.role != Deaths) {
			continue
		}
		for _, people := range s.near(c, having(Population)) {
			for power := -1; power <= 6; power++ {
				readings = append(readings, over.times(math.Pow10(power)).reading(likely, c, count, people))
			}
		}
	}
	s.apply(c, readings)
}
