package raised

import "testing"

func TestAMarkStaysApartFromItsNumber(t *testing.T) {
	text := "951" + Text("2,A)")
	if bare, marks := Cut(text); text != "951²˒ᵃ⁾" || bare != "951" || marks != "2,a)" {
		t.Errorf("%q is cut into %q and %q", text, bare, marks)
	}
	if bare, marks := Cut("²"); bare != "²" || marks != "" {
		t.Errorf("a mark alone is cut into %q and %q", bare, marks)
	}
	if got := Lowered("Deaths¹"); got != "Deaths1" {
		t.Errorf("got %q", got)
	}
}
