package meaning

import (
	"cmp"
	"fmt"

	"example.org/graunt/analysis"
)

// uses says what became of each column. A run of columns with one fate takes one line.
func (r *reader) uses() []Use {
	kinds := map[*field]*valueColumn{}
	for _, c := range r.columns {
		kinds[c.field] = c
	}
	var uses []Use
	var run []string
	for _, f := range r.down.fields {
		use := Use{Column: f.name, Role: f.role, Why: f.why}
		switch c := kinds[f]; {
		case c != nil:
			use.Role = c.kind
		case f.role == Ignore:
			use.Role = ""
		case f.role == "":
			use.Why = r.whyPassedOver(f)
		case f.role == Stratum:
			use.Role = Role(fmt.Sprint(Stratum, " ", r.stratumName(f)))
		}
		last := len(uses) - 1
		if last < 0 || uses[last].Role != use.Role || uses[last].Why != use.Why {
			uses, run = append(uses, use), []string{shorten(f.name)}
			continue
		}
		if run = append(run, shorten(f.name)); len(run) > 3 {
			uses[last].Column = fmt.Sprintf("%s … %s (%d columns)", run[0], run[len(run)-1], len(run))
		} else {
			uses[last].Column = analysis.FirstFew(run, 3)
		}
	}
	for _, f := range r.across.fields {
		role := f.role
		if role == Date {
			role = f.finestPart()
		}
		uses = append(uses,
			Use{Column: "headers " + analysis.FirstFew(f.filled(), 2), Role: role, Why: cmp.Or(f.why, byValues)})
	}
	return uses
}

func (r *reader) whyPassedOver(f *field) string {
	switch {
	case f.isFiltered:
		return "it only chooses the rows"
	case r.isLineList:
		return "not needed to count the deaths"
	case f.IsNumeric:
		return "other numbers, or none"
	}
	return "it does not tell the rows apart"
}
