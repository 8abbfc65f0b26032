package rdata

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// sexpType is the tag of a serialised object; see "R Internals", section 1.8.
type sexpType uint8

const (
	symbol          sexpType = 1
	pairList        sexpType = 2
	closure         sexpType = 3
	environment     sexpType = 4
	promise         sexpType = 5
	call            sexpType = 6
	special         sexpType = 7
	builtin         sexpType = 8
	character       sexpType = 9
	logicalVector   sexpType = 10
	integerVector   sexpType = 13
	realVector      sexpType = 14
	complexVector   sexpType = 15
	stringVector    sexpType = 16
	dots            sexpType = 17
	listVector      sexpType = 19
	expression      sexpType = 20
	byteCode        sexpType = 21
	externalPointer sexpType = 22
	weakReference   sexpType = 23
	rawVector       sexpType = 24
	s4Object        sexpType = 25
	alternative     sexpType = 238
	baseEnv         sexpType = 241
	emptyEnv        sexpType = 242
	persistent      sexpType = 247
	packageEnv      sexpType = 248
	namespaceEnv    sexpType = 249
	baseNamespace   sexpType = 250
	missingArgument sexpType = 251
	unbound         sexpType = 252
	globalEnv       sexpType = 253
	null            sexpType = 254
	reference       sexpType = 255
)

const (
	hasAttributes = 1 << 9
	hasTag        = 1 << 10
	isLatin1      = 1 << 14

	naInteger = math.MinInt32
	maxDepth  = 200
	// maxObjects bounds the memory of lists, whose items take a few bytes in a file and some hundreds here.
	maxObjects = 1_000_000
)

// object is as much of an R value as data frames need. nil is NULL.
type object struct {
	kind       sexpType
	name       string // of a symbol
	reals      []float64
	integers   []int32 // for strings, positions in levels, from 1
	levels     []string
	items      []*object
	bindings   []binding // of a pair list
	attributes *object
}

type binding struct {
	name  string
	value *object
}

func (o *object) attribute(name string) *object {
	if o == nil || o.attributes == nil {
		return nil
	}
	for _, b := range o.attributes.bindings {
		if b.name == name {
			return b.value
		}
	}
	return nil
}

func (o *object) strings() []string {
	if o == nil || o.kind != stringVector {
		return nil
	}
	values := make([]string, len(o.integers))
	for i, code := range o.integers {
		if code != naInteger {
			values[i] = o.levels[code-1]
		}
	}
	return values
}

func (o *object) inherits(class string) bool {
	return slices.Contains(o.attribute("class").strings(), class)
}

type decoder struct {
	*stream
	references     []*object
	depth, objects int
	expanded       int // values made from compact sequences
}

func (d *decoder) object() *object { return d.objectWith(d.integer()) }

func (d *decoder) objectWith(flags int32) *object {
	d.depth++
	defer func() { d.depth-- }()
	if d.depth > maxDepth {
		d.fail(fmt.Errorf("the R objects are nested deeper than the limit of %d", maxDepth))
	}
	if d.objects++; d.objects > maxObjects {
		d.fail(fmt.Errorf("the file has over the limit of %d R objects; save the data frame alone, without columns that are lists", maxObjects))
	}
	if d.err != nil {
		return nil
	}
	o := &object{kind: sexpType(flags)}
	switch o.kind {
	case null, baseEnv, emptyEnv, globalEnv, baseNamespace, missingArgument, unbound:
		return nil
	case reference:
		return d.referenced(flags)
	case pairList, closure, promise, call, dots:
		d.cells(o, flags)
	case alternative:
		return d.alternative()
	case symbol, environment, persistent, packageEnv, namespaceEnv:
		d.references = append(d.references, o)
		d.named(o)
	default:
		d.contents(o, flags)
		if flags&hasAttributes != 0 {
			o.attributes = d.object()
		}
	}
	return o
}

func (d *decoder) referenced(flags int32) *object {
	index := int(flags >> 8)
	if index == 0 {
		index = int(d.integer())
	}
	if index < 1 || index > len(d.references) {
		d.damaged("a reference to nothing")
		return nil
	}
	return d.references[index-1]
}

// cells reads a linked list in a loop, so that its length costs no depth.
func (d *decoder) cells(list *object, flags int32) {
	for d.err == nil {
		if flags&hasAttributes != 0 {
			d.object()
		}
		var cell binding
		if flags&hasTag != 0 {
			if tag := d.object(); tag != nil {
				cell.name = tag.name
			}
		}
		cell.value = d.object()
		list.bindings = append(list.bindings, cell)
		if flags = d.integer(); sexpType(flags) != pairList {
			d.objectWith(flags)
			return
		}
	}
}

// named reads the objects that later ones may refer to, and that carry no attribute flag.
func (d *decoder) named(o *object) {
	switch o.kind {
	case symbol:
		if name := d.object(); name != nil {
			o.name = name.name
		}
	case environment:
		d.integer()   // locked
		for range 4 { // enclosure, frame, hash table, attributes
			d.object()
		}
	default:
		d.integer()
		d.strings(o, d.length())
	}
}

func (d *decoder) contents(o *object, flags int32) {
	switch o.kind {
	case logicalVector, integerVector:
		o.integers = vector(d.stream, d.length(), 4, func(b []byte) int32 { return int32(binary.BigEndian.Uint32(b)) })
	case realVector:
		o.reals = vector(d.stream, d.length(), 8, func(b []byte) float64 { return math.Float64frombits(binary.BigEndian.Uint64(b)) })
	case complexVector:
		vector(d.stream, d.length(), 16, func([]byte) struct{} { return struct{}{} })
	case rawVector, special, builtin:
		vector(d.stream, d.length(), 1, func([]byte) struct{} { return struct{}{} })
	case character:
		if n := d.integer(); n >= 0 {
			o.name = toUTF8(d.take(int(n)), flags)
		}
	case stringVector:
		d.strings(o, d.length())
	case listVector, expression:
		for n := d.length(); n > 0 && d.err == nil; n-- {
			o.items = append(o.items, d.object())
		}
	case externalPointer:
		d.references = append(d.references, o)
		d.object()
		d.object()
	case weakReference:
		d.references = append(d.references, o)
	case s4Object:
	case byteCode:
		d.fail(errors.New("this R file holds compiled functions; save the data frame alone, with saveRDS"))
	default:
		d.damaged("an object of unknown type %d", o.kind)
	}
}
