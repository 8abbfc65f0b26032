package words

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/raised"
)

// PlaceName drops what an office writes around a place:
// "Canada, place of occurrence", "AUS: Australia", "00 Sweden".
func PlaceName(label string) string {
	label, _ = raised.Cut(norm.NFC.String(Label(label)))
	if i := strings.LastIndex(label, ", "); i > 0 && Split(label[i:]).Names(Residence, 0) {
		label = label[:i]
	}
	if code, name, ok := strings.Cut(label, " "); ok && strings.Trim(code, "0123456789") == "" {
		if _, err := analysis.ParsePlace(name); err == nil && len(name) > 3 || IsTotal(name) {
			return name
		}
	}
	return label
}
