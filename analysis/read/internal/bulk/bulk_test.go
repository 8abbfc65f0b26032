package bulk

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestDigitsAreReadUpToAnyOtherByte(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := range 9 {
		for next := range 256 {
			digits := strconv.Itoa(1e8 + random.IntN(1e8))[1 : 1+size]
			text := digits + string([]byte{byte(next)}) + "\xff1234567"
			digits = text[:min(8, strings.IndexFunc(text, func(r rune) bool { return r < '0' || r > '9' }))]
			want, _ := strconv.Atoi(digits) // 0 for no digits
			if n, read := shortNumber(text); n != want || read != len(digits) {
				t.Errorf("%q gave %d from %d bytes", text, n, read)
			}
		}
	}
}
