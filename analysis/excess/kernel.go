package excess

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
)

const meanYear = 365.2425

// stretch is a period or a block of them, in days from the end of training.
type stretch struct {
	from, to         int
	deaths, exposure float64
	// prior is the deaths expected before any are seen.
	prior float64
	// x is its middle in years, perYear the inverse of its length, and spell the size of its spells.
	x, perYear, spell float64
}

func (s *stretch) middle() float64 { return float64(s.from+s.to) / 2 / meanYear }

func (s *stretch) extend(next stretch) {
	s.to = next.to
	s.deaths += next.deaths
	s.exposure += next.exposure
	s.prior += next.prior
}

func (s *stretch) settle(spell float64) {
	s.x = s.middle()
	s.perYear = meanYear / float64(s.to-s.from)
	s.spell = spell
}

// primitive has, at some distance, the second antiderivative of each of the kernel's stationary parts.
type primitive struct {
	walk, season, spell float64
	// decay is the correlation of spells, and sines and cosines are those of the season's waves.
	decay          float64
	sines, cosines [waves]float64
}

// The season's departures from year to year are so many waves, each of this size.
const (
	waves    = 4
	waveSize = 0.03
)

// primitives has them for each whole number of days. They do not depend on the counts, so all strata share them.
var primitives struct {
	sync.Mutex
	byDay []primitive
}

func primitivesUpTo(days int) []primitive {
	primitives.Lock()
	defer primitives.Unlock()
	for day := len(primitives.byDay); day <= days; day++ {
		d := float64(day) / meanYear
		p := primitive{walk: -d * d * d / 12, spell: (math.Exp(-12*d) + 12*d) / 144}
		p.decay = math.Exp(-12 * d)
		for k := range waves {
			frequency := 2 * math.Pi * float64(k+1)
			p.sines[k], p.cosines[k] = math.Sin(frequency*d), math.Cos(frequency*d)
			p.season -= waveSize * waveSize * p.cosines[k] / (frequency * frequency)
		}
		primitives.byDay = append(primitives.byDay, p)
	}
	return primitives.byDay
}

type kernel struct {
	driftConstants
	primitives []primitive
}

func (k *kernel) at(days int) *primitive { return &k.primitives[max(days, -days)] }

// parts returns the covariance of two stretches' mean ratios to their priors, without the noise of counting, as
// fixed + a.spell × b.spell × spells. Neither part depends on the counts.
func (k *kernel) parts(a, b *stretch) (fixed, spells float64) {
	p, q, r, s := k.at(a.to-b.from), k.at(a.from-b.to), k.at(a.from-b.from), k.at(a.to-b.to)
	walk := p.walk + q.walk - r.walk - s.walk
	season := p.season + q.season - r.season - s.season
	spell := p.spell + q.spell - r.spell - s.spell
	scale := a.perYear * b.perYear
	return 1 + k.trendSpread*k.trendSpread*a.x*b.x + (k.step*k.step*walk+season)*scale, spell * scale
}

// ofSum returns Σᵢⱼ priorᵢ priorⱼ K(i, j) over some of the periods, which must be in order and must not overlap.
// Each part of the kernel is a product of one factor for each period, so running sums give it in one pass.
func (k *kernel) ofSum(periods []stretch, points []int) float64 {
	var level, moment, walk, spells, earlierSpells float64
	var sines, cosines [waves]float64
	origin, end := periods[0].from, periods[0].from
	for _, i := range points {
		p := &periods[i]
		length := k.at(p.to - p.from)
		// The walk's part is minus half the distance, which within a period is a third of its length on average.
		walk -= p.prior * (p.x*level - moment + p.prior/p.perYear/6)
		level += p.prior
		moment += p.prior * p.x

		density := p.prior * p.perYear
		from, to := k.at(p.from-origin), k.at(p.to-origin)
		for w := range waves {
			sines[w] += density * (to.sines[w] - from.sines[w])
			cosines[w] += density * (to.cosines[w] - from.cosines[w])
		}

		own := density * p.spell
		reach := own * (1 - length.decay) / 12
		earlierSpells *= k.at(p.from - end).decay
		spells += 2*own*own*(length.spell-k.at(0).spell) + 2*reach*earlierSpells
		earlierSpells, end = earlierSpells*length.decay+reach, p.to
	}
	sum := level*level + k.trendSpread*k.trendSpread*moment*moment + k.step*k.step*walk + spells
	for w := range waves {
		size := waveSize / (2 * math.Pi * float64(w+1))
		sum += size * size * (sines[w]*sines[w] + cosines[w]*cosines[w])
	}
	return sum
}

// factors are the kernel's parts between some stretches, one a row, and the blocks of training.
type factors struct {
	fixed, spells *mat.Dense
}

func (k *kernel) factorsOf(rows, blocks []stretch) factors {
	f := factors{mat.NewDense(len(rows), len(blocks), nil), mat.NewDense(len(rows), len(blocks), nil)}
	for i := range rows {
		fixed, spells := f.fixed.RawRowView(i), f.spells.RawRowView(i)
		for j := range blocks {
			fixed[j], spells[j] = k.parts(&blocks[j], &rows[i])
		}
	}
	return f
}

// sharedFactors serve all strata that have the same constants, periods and training.
type sharedFactors struct {
	driftConstants
	bounds              []bounds
	trained             []bool
	ofBlocks, ofPeriods factors
}

var latestFactors latest[sharedFactors]

func (f *driftFit) share(b *Baseline) *sharedFactors {
	matches := func(s *sharedFactors) bool {
		return s.trendSpread == f.trendSpread && s.step == f.step &&
			&s.bounds[0] == &b.bounds[0] && slices.Equal(s.trained, b.Trained)
	}
	if s := latestFactors.find(matches); s != nil {
		return s
	}
	s := &sharedFactors{f.driftConstants, b.bounds, slices.Clone(b.Trained),
		f.factorsOf(f.blocks, f.blocks), f.factorsOf(f.periods, f.blocks)}
	const mostKept = 1 << 18 // four megabytes, which hold the days of a usual training and period
	if len(f.periods)*len(f.blocks) <= mostKept {
		latestFactors.keep(s)
	}
	return s
}
