package hint_test

import (
	"slices"
	"testing"

	"example.org/graunt/analysis/read/internal/hint"
)

func TestAFlagIsQuotedForAShell(t *testing.T) {
	remedy := hint.Remedy{hint.Pair("where", "âge", "d'un an"), {Name: "running-totals", Value: "false"},
		hint.Column(hint.Deaths, "n")}
	if got := remedy.String(); got != `--where 'âge=d'\''un an' --running-totals=false --column deaths=n` {
		t.Error(got)
	}
}

func TestDroppingComesAfterKeeping(t *testing.T) {
	filters := []hint.Filter{{Header: "cause", Value: "heart*"}, {Header: "cause", Value: "Heart attack", Drops: true}}
	kept, unmatched := hint.Hints{}.Keeps(filters, []string{"Heart attack", "Heart failure/shock", "Cancer"})
	if !slices.Equal(kept, []bool{false, true, false}) || unmatched != nil {
		t.Error(kept, unmatched)
	}
}
