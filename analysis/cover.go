package analysis

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis/internal/nesting"
)

// cover is a choice of places that do not overlap.
type cover struct {
	chosen []int
	// held has the places that each chosen one holds.
	held map[int][]int
	// crossed are those that overlap a chosen one and do not lie within it,
	// as one cause in all settings does with all causes in one. The first of them overlaps overlapped.
	crossed    []int
	overlapped int
}

// cover takes the places from the widest, and each only if it overlaps none that was taken.
// Among equally wide ones, direction says whether the first or the last part decides.
//
// Two places overlap if in every part their values are the same, or one holds the other. So each chosen place is
// filed under its values, and under marks for being below their wholes; another then looks up all that it can meet.
func (p *partition) cover(members []int, direction int) cover {
	depths := map[int][]int{}
	for _, member := range members {
		own := make([]int, 1+len(p.trees))
		for k, t := range p.trees {
			depth := len(t.Ancestors(p.values[member][k]))
			own[0] += depth
			own[1+k] = direction * depth
		}
		depths[member] = own
	}
	order := slices.Clone(members)
	slices.SortStableFunc(order, func(a, b int) int { return slices.Compare(depths[a], depths[b]) })
	c := cover{held: map[int][]int{}}
	filed := map[string]int{}
	for _, member := range order {
		other, overlaps := -1, false
		for _, key := range p.keys(member, isValue, isBelow) {
			if found, ok := filed[key]; ok && (!overlaps || p.holds(found, member)) {
				other, overlaps = found, true
			}
		}
		switch {
		case !overlaps:
			c.chosen = append(c.chosen, member)
			for _, key := range p.keys(member, isBelow, 0) {
				filed[key] = member
			}
		case p.holds(other, member):
			c.held[other] = append(c.held[other], member)
		default:
			if len(c.crossed) == 0 {
				c.overlapped = other
			}
			c.crossed = append(c.crossed, member)
		}
	}
	slices.Sort(c.chosen)
	return c
}

// mark says how a key relates a place to a value.
type mark byte

const (
	isValue mark = iota + 1
	isBelow
)

// keys returns every way to name a place with, for each part, its own value, one of
// its wholes under the first mark, or its own value under the second if there is one.
func (p *partition) keys(member int, ofWholes, ofOwn mark) []string {
	keys := []string{""}
	for k, t := range p.trees {
		var longer []string
		extend := func(value int, m mark) {
			end := string(binary.AppendUvarint([]byte{byte(m)}, uint64(value)))
			for _, key := range keys {
				longer = append(longer, key+end)
			}
		}
		value := p.values[member][k]
		extend(value, isValue)
		for _, whole := range t.Ancestors(value) {
			extend(whole, ofWholes)
		}
		if ofOwn != 0 && len(t.children[value]) > 0 {
			extend(value, ofOwn)
		}
		keys = longer
	}
	return keys
}

func (p *partition) holds(whole, part int) bool {
	for k, t := range p.trees {
		if a, b := p.values[whole][k], p.values[part][k]; a != b && !t.Holds(a, b) {
			return false
		}
	}
	return true
}

// withoutLesserWholes leaves out each whole whose parts add up to it, and have more to say.
// Any other whole that lacks periods which its parts have gets a note.
func (p *partition) withoutLesserWholes(members []int, set *Set) []int {
	var notes Notes
	isJudged, isLeftOut := map[int]bool{}, map[int]bool{}
	for hasChanged := true; hasChanged; {
		hasChanged = false
		c := p.cover(members, 1)
		for _, whole := range c.chosen {
			if isJudged[whole] || len(c.held[whole]) == 0 {
				continue
			}
			isJudged[whole] = true
			parts := p.cover(c.held[whole], 1).chosen
			own, theirs := p.contentOf(whole), p.contentOf(parts...)
			lacked := theirs.beyond(own)
			isLesser := len(lacked) > 0 && len(own.beyond(theirs)) == 0 || own.hasLessThan(theirs, p.by)
			calendar, place := p.series[whole][0].Calendar, p.places[whole]
			switch {
			case isLesser && p.addUpTo(parts, whole):
				isLeftOut[whole], hasChanged = true, true
				notes = append(notes, Note{Place: place, Text: "its parts add up to it, and have periods, sexes, " +
					"ages or a population that it lacks, so a sum counts them in its place."})
			case len(lacked) > 0:
				years := Years{lacked[0].Year, lacked[len(lacked)-1].Year}
				notes = append(notes, Note{Place: place, Years: years, Text: "it has no count for " +
					calendar.firstRuns(lacked) + ", though its parts do, so a sum lacks that time."})
			}
		}
		members = slices.DeleteFunc(slices.Clone(members), func(member int) bool { return isLeftOut[member] })
	}
	set.Notes.Merge(notes)
	return members
}

// addUpTo reports that the hierarchy found the whole to be the sum of its parts, and that those are all here.
func (p *partition) addUpTo(parts []int, whole int) bool {
	for k, t := range p.trees {
		isIn := p.present(parts, k)
		var isCovered func(value int) bool
		isCovered = func(value int) bool {
			isLacking := func(part int) bool { return !t.isAcross(part) && !isCovered(part) }
			return isIn[value] || nesting.AddsUp(t.shares[value]) && !slices.ContainsFunc(t.children[value], isLacking)
		}
		if !isCovered(p.values[whole][k]) {
			return false
		}
	}
	return true
}

// content is what each of some places has.
type content struct {
	times                        map[Time]bool
	hasSexes, hasAges, hasPeople bool
}

func (p *partition) contentOf(members ...int) content {
	all := content{hasSexes: true, hasAges: true, hasPeople: true}
	// having counts the places with deaths in a period, and lastOf says which was counted last.
	having, lastOf := map[Time]int{}, map[Time]int{}
	for i, member := range members {
		own := &Table{Series: p.series[member]}
		all.hasSexes = all.hasSexes && slices.ContainsFunc(own.Series, func(s Series) bool { return s.Sex != BothSexes })
		all.hasAges = all.hasAges && len(own.Ages()) > 0
		all.hasPeople = all.hasPeople && own.HasPopulation()
		var last []Point
		for _, s := range own.Series {
			if slices.EqualFunc(s.Points, last, isAlike) {
				continue
			}
			last = s.Points
			for _, point := range s.Points {
				if !math.IsNaN(point.Deaths) && point.Period != UnknownPeriod && lastOf[point.Time] != i+1 {
					lastOf[point.Time] = i + 1
					having[point.Time]++
				}
			}
		}
	}
	all.times = map[Time]bool{}
	for at, count := range having {
		if count == len(members) {
			all.times[at] = true
		}
	}
	return all
}

func isAlike(p, q Point) bool {
	return p.Time == q.Time && math.IsNaN(p.Deaths) == math.IsNaN(q.Deaths)
}

// beyond returns the periods that the other content lacks.
func (c content) beyond(other content) []Time {
	times := slices.DeleteFunc(slices.Collect(maps.Keys(c.times)), func(at Time) bool { return other.times[at] })
	slices.SortFunc(times, Time.Compare)
	return times
}

func (c content) hasLessThan(other content, by Parts) bool {
	return cmp.Or(by.Sex && other.hasSexes && !c.hasSexes, by.Age && other.hasAges && !c.hasAges,
		other.hasPeople && !c.hasPeople)
}
