package exhibit

import (
	"math"
	"strconv"
	"strings"
)

// Missing is printed for a number that is not known.
const Missing = "—"

// Format turns a number into print.
type Format func(float64) string

// Fixed returns the format with the given decimals, commas between thousands
// and a true minus sign. Negative decimals round to tens, hundreds and so on.
func Fixed(decimals int) Format {
	return func(x float64) string {
		switch {
		case math.IsNaN(x):
			return Missing
		case math.IsInf(x, 0):
			return signed(x < 0, "∞")
		case decimals < 0:
			unit := math.Pow10(-decimals)
			x = math.RoundToEven(x/unit) * unit
		}
		digits := strconv.FormatFloat(math.Abs(x), 'f', max(decimals, 0), 64)
		whole, _, _ := strings.Cut(digits, ".")
		for i := len(whole) - 3; i > 0; i -= 3 {
			digits = digits[:i] + "," + digits[i:]
		}
		return signed(x < 0 && strings.ContainsAny(digits, "123456789"), digits)
	}
}

func signed(negative bool, digits string) string {
	if negative {
		return "−" + digits
	}
	return digits
}

// Significant returns the format with the given number of digits, as papers
// round large counts: 16,700 or 43.2. It has at most the given decimals.
func Significant(digits, maxDecimals int) Format {
	return func(x float64) string {
		if size := math.Abs(x); size > 0 && !math.IsInf(size, 0) {
			return Fixed(min(digits-1-int(math.Floor(math.Log10(size))), maxDecimals))(x)
		}
		return Fixed(0)(x)
	}
}

// Range prints an interval as 1.2 to 3.4.
func (f Format) Range(lower, upper float64) string {
	if math.IsNaN(lower) && math.IsNaN(upper) {
		return Missing
	}
	return f(lower) + " to " + f(upper)
}

// Interval prints an interval as (1.2 to 3.4), and nothing if it is missing.
func (f Format) Interval(lower, upper float64) string {
	if math.IsNaN(lower) && math.IsNaN(upper) {
		return ""
	}
	return "(" + f.Range(lower, upper) + ")"
}

// PValue prints a p value to three decimals, or as <0.001.
func PValue(p float64) string {
	if p < 0.001 {
		return "<0.001"
	}
	return Fixed(3)(p)
}

// Fitting returns a fixed format that shows about four digits of the largest
// of the numbers and two of the smallest, and no decimals if all are whole.
func Fitting(numbers ...float64) Format {
	largest, smallest, whole := 0.0, math.Inf(1), true
	for _, x := range numbers {
		if size := math.Abs(x); size > 0 && !math.IsInf(x, 0) {
			largest, smallest, whole = max(largest, size), min(smallest, size), whole && x == math.Trunc(x)
		}
	}
	if whole {
		return Fixed(0)
	}
	forLargest, forSmallest := 3-int(math.Floor(math.Log10(largest))), 1-int(math.Floor(math.Log10(smallest)))
	return Fixed(min(max(forLargest, min(forSmallest, forLargest+2), 0), 8))
}
