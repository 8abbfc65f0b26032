package rdata

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// alternative expands an ALTREP object, R's compact form of a vector such as 1:n.
func (d *decoder) alternative() *object {
	info, state, attributes := d.object(), d.object(), d.object()
	if info == nil || len(info.bindings) == 0 || info.bindings[0].value == nil || state == nil {
		d.damaged("a compact vector without its description")
		return nil
	}
	var o object
	switch class := info.bindings[0].value.name; {
	case class == "compact_intseq" || class == "compact_realseq":
		o = d.sequence(state.reals, class == "compact_intseq")
	case class == "deferred_string" && state.first() != nil:
		o = numbersAsStrings(state.first())
	case strings.HasPrefix(class, "wrap_") && state.first() != nil:
		o = *state.first()
	default:
		d.fail(fmt.Errorf("this R file holds a vector of the class %q, which only its own R package can read", class))
	}
	o.attributes = attributes
	return &o
}

func (o *object) first() *object {
	switch {
	case len(o.bindings) > 0:
		return o.bindings[0].value
	case len(o.items) > 0:
		return o.items[0]
	}
	return nil
}

// sequence expands a state of length, start and step.
func (d *decoder) sequence(state []float64, integers bool) object {
	if len(state) != 3 || !(state[0] >= 0) {
		d.damaged("a compact sequence without its length")
		return object{}
	}
	if state[0] > float64(maxLength-d.expanded) {
		d.fail(fmt.Errorf("compact sequences expand past the limit of %d values", maxLength))
		return object{}
	}
	n, start, step := int(state[0]), state[1], state[2]
	d.expanded += n
	if integers {
		o := object{kind: integerVector, integers: make([]int32, n)}
		for i := range n {
			o.integers[i] = int32(start + float64(i)*step)
		}
		return o
	}
	o := object{kind: realVector, reals: make([]float64, n)}
	for i := range n {
		o.reals[i] = start + float64(i)*step
	}
	return o
}

// numbersAsStrings does the as.character that R had put off.
func numbersAsStrings(numbers *object) object {
	source := Column{reals: numbers.reals, integers: numbers.integers}
	o := object{kind: stringVector}
	for row := range max(len(numbers.reals), len(numbers.integers)) {
		if x := source.Float(row); math.IsNaN(x) {
			o.integers = append(o.integers, naInteger)
		} else {
			o.levels = append(o.levels, strconv.FormatFloat(x, 'g', 15, 64))
			o.integers = append(o.integers, int32(len(o.levels)))
		}
	}
	return o
}
