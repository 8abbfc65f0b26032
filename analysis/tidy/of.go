package tidy

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/fault"
	"example.org/graunt/internal/lazy"
)

// Of returns a row for each struct, and a column for each exported field, named in snake case.
//
// A field's type gives its kind: a place, a sex, an age group, an estimate, a [Name], a [Period], a date, a number or
// a text. An int called Year is a year. A Period also gives the column year, and a place a column for each stratum of
// the user's own. The fields of a struct within count as the row's own. Notes are kept, and other fields passed over.
// A stratum that has the name of another column gets _code after it.
//
// The tag `tidy:"name"` renames a column, and `tidy:"-"` leaves it out.
// `tidy:"name,lower,upper"` also names an estimate's limits, which are otherwise name_lower and name_upper.
func Of[T any](rows []T) Frame { return OfSlice(rows) }

// OfSlice is [Of] for a value whose type is known only when the program runs.
func OfSlice(rows any) Frame {
	return Frame{}.apply(func() Frame {
		slice := reflect.ValueOf(rows)
		if slice.Kind() != reflect.Slice {
			fault.Raise("a %T has no rows; give a slice of structs", rows)
		}
		b := builder{Frame: newFrame(slice.Len()), slice: slice}
		row := pointedTo(slice.Type().Elem())
		if row.Kind() != reflect.Struct {
			fault.Raise("the rows are of type %s; give a slice of structs", row)
		}
		b.addFields(row, nil, "", 0)
		for _, c := range b.ownColumns {
			for b.isTaken(c.name) {
				c.name += "_code"
			}
			b.own = append(b.own, c.name)
			b.Frame = b.with(c)
		}
		return b.Frame
	})
}

// isTaken reports the name of a column or of an estimate's limit, which a stratum of the user's own must not displace.
func (f Frame) isTaken(name string) bool {
	return slices.ContainsFunc(f.columns, func(c *column) bool {
		return c.name == name || c.kind == Estimate && slices.Contains(c.limits[:], name)
	})
}

type builder struct {
	Frame
	slice      reflect.Value
	ownColumns []*column
}

func pointedTo(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

var wordStart = lazy.Regexp(`([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})`)

func snakeCase(name string) string {
	return strings.ToLower(wordStart.ReplaceAllString(name, "${1}${3}_${2}${4}"))
}

// deepest keeps a struct that embeds a pointer to itself from going on for ever.
const deepest = 8

func (b *builder) addFields(t reflect.Type, path []int, parent string, depth int) {
	for i := range t.NumField() {
		field := t.Field(i)
		tag := strings.Split(field.Tag.Get("tidy"), ",")
		if !field.IsExported() && !field.Anonymous || tag[0] == "-" {
			continue
		}
		name := cmp.Or(tag[0], snakeCase(field.Name))
		if field.Anonymous && field.Type == reflect.TypeFor[analysis.Estimate]() {
			name = cmp.Or(tag[0], parent, name)
		}
		own := append(slices.Clip(path), i)
		c, isKnown := b.columnOf(field.Type, name, own)
		inner := field.Type
		if field.Anonymous {
			inner = pointedTo(inner)
		}
		switch {
		case c != nil:
			b.add(c, tag, parent)
		case !isKnown && inner.Kind() == reflect.Struct && depth < deepest:
			b.addFields(inner, own, name, depth+1)
		}
	}
}

func (b *builder) add(c *column, tag []string, parent string) {
	if b.Has(c.name) {
		c.name = parent + "_" + c.name
		c.limits = [2]string{c.name + "_lower", c.name + "_upper"}
	}
	if len(tag) == 3 {
		c.limits = [2]string{tag[1], tag[2]}
	}
	b.Frame = b.with(c)
}

func (b *builder) field(row int, path []int) reflect.Value {
	v := reflect.Indirect(b.slice.Index(row))
	if !v.IsValid() {
		fault.Raise("row %d is nil", row+1)
	}
	v, err := v.FieldByIndexErr(path)
	fault.Check(err)
	return v
}

func fieldsOf[T any](b *builder, path []int) func(int) T {
	return func(row int) T {
		value, _ := reflect.TypeAssert[*T](b.field(row, path).Addr())
		return *value
	}
}

// columnOf returns no column for a type that is known and gives none, or that is not known.
func (b *builder) columnOf(t reflect.Type, name string, path []int) (c *column, isKnown bool) {
	switch t {
	case reflect.TypeFor[analysis.Place]():
		return b.places(name, fieldsOf[analysis.Place](b, path)), true
	case reflect.TypeFor[analysis.Sex]():
		return levelled(name, Sex, b.size, fieldsOf[analysis.Sex](b, path), sexValue), true
	case reflect.TypeFor[analysis.AgeGroup]():
		return levelled(name, Age, b.size, fieldsOf[analysis.AgeGroup](b, path), ageValue), true
	case reflect.TypeFor[analysis.Estimate]():
		return estimated(name, b.size, fieldsOf[analysis.Estimate](b, path)), true
	case reflect.TypeFor[time.Time]():
		return levelled(name, Time, b.size, fieldsOf[time.Time](b, path), dateValue), true
	case reflect.TypeFor[Name]():
		value := func(n Name) Value { return named(n.Code, n.Label) }
		return levelled(name, Text, b.size, fieldsOf[Name](b, path), value), true
	case reflect.TypeFor[Period]():
		period := fieldsOf[Period](b, path)
		if !b.Has("year") {
			b.Frame = b.with(levelled("year", Year, b.size, func(i int) int { return period(i).Year }, yearValue))
		}
		return levelled(name, Time, b.size, period, periodValue), true
	case reflect.TypeFor[analysis.Notes]():
		notes := fieldsOf[analysis.Notes](b, path)
		for row := range b.size {
			b.notes = append(b.notes, notes(row)...)
		}
		return nil, true
	}
	return b.basicColumn(t, name, path), false
}

func (b *builder) basicColumn(t reflect.Type, name string, path []int) *column {
	field := func(row int) reflect.Value { return b.field(row, path) }
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.String:
		return levelled(name, Text, b.size, func(i int) string { return field(i).String() }, textValue)
	case t.Kind() == reflect.Bool:
		return levelled(name, Text, b.size,
			func(i int) string { return strconv.FormatBool(field(i).Bool()) }, textValue)
	case zero.CanInt() && name == "year":
		return levelled(name, Year, b.size, func(i int) int { return int(field(i).Int()) }, yearValue)
	case zero.CanInt():
		return numeric(name, b.size, func(i int) float64 { return float64(field(i).Int()) })
	case zero.CanUint():
		return numeric(name, b.size, func(i int) float64 { return float64(field(i).Uint()) })
	case zero.CanFloat():
		return numeric(name, b.size, func(i int) float64 { return field(i).Float() })
	}
	return nil
}

func (b *builder) places(name string, place func(int) analysis.Place) *column {
	var distinct []analysis.Place
	whole := levelled(name, Place, b.size, place, func(p analysis.Place) Value {
		distinct = append(distinct, p)
		return placeValue(p)
	})
	names := analysis.OwnNames(distinct...)
	if len(names) == 0 {
		return whole
	}
	for _, own := range names {
		value := func(i int) string { return place(i).Value(own) }
		b.ownColumns = append(b.ownColumns, levelled(own, Text, b.size, value, textValue))
	}
	return levelled(name, Place, b.size, func(i int) analysis.Place { return place(i).Base() }, placeValue)
}
