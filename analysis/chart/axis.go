package chart

import (
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
)

// Axis describes one direction of a chart. Its zero value fits the data.
type Axis struct {
	// Label names the quantity and its unit.
	Label string
	// Min and Max fix the range, if they differ.
	Min, Max float64
	// Ticks are chosen to suit the range if nil. Labels that would touch are thinned out.
	Ticks []plot.Tick
	// Log makes the scale logarithmic. Values that are not positive are then gaps.
	Log bool
	// Free gives each panel a range of its own.
	Free bool

	// labelShift moves each label from its tick to the middle of the stretch that it names.
	labelShift float64
	// fitsDates lets an axis of decimal years close in on a short stretch.
	fitsDates bool
}

// YearAxis returns an axis with a tick at each of the years, or at every fifth of many.
func YearAxis(years analysis.Years) Axis {
	axis := Axis{Label: "Year", Min: float64(years.First) - 0.5, Max: float64(years.Last) + 0.5}
	for year := range years.All() {
		if years.Len() <= 12 || year%5 == 0 {
			axis.Ticks = append(axis.Ticks, plot.Tick{Value: float64(year), Label: strconv.Itoa(year)})
		}
	}
	return axis
}

// DateAxis returns an axis for decimal years that spans the given years, with
// ticks at the start of each quarter of a single year, or of each year.
func DateAxis(years analysis.Years) Axis {
	axis := YearAxis(years)
	axis.Min, axis.Max, axis.labelShift = float64(years.First), float64(years.Last+1), 0.5
	if years.Len() == 1 {
		axis.Label, axis.Ticks, axis.labelShift = "Month of "+years.String(), nil, 1.0/24
		for month := time.January; month <= time.December; month += 3 {
			axis.Ticks = append(axis.Ticks, plot.Tick{Value: analysis.DecimalYear(analysis.Date(years.First, month, 1)), Label: month.String()[:3]})
		}
	}
	return axis
}

// CategoryAxis returns an axis with the labels at 0, 1, 2 and so on.
func CategoryAxis(label string, categories ...string) Axis {
	axis := Axis{Label: label, Min: -0.5, Max: float64(len(categories)) - 0.5}
	for i, category := range categories {
		axis.Ticks = append(axis.Ticks, plot.Tick{Value: float64(i), Label: category})
	}
	return axis
}

// ListAxis is a [CategoryAxis] for the vertical, with the first label at the top.
// The i-th label lies at −i.
func ListAxis(label string, categories ...string) Axis {
	axis := CategoryAxis(label, categories...)
	axis.Min, axis.Max = -axis.Max, -axis.Min
	for i := range axis.Ticks {
		axis.Ticks[i].Value *= -1
	}
	slices.Reverse(axis.Ticks)
	return axis
}

// extent is the range of some values.
type extent struct{ low, high float64 }

var nothing = extent{math.Inf(1), math.Inf(-1)}

func (e extent) with(values ...float64) extent {
	for _, v := range values {
		if v-v == 0 {
			e = extent{min(e.low, v), max(e.high, v)}
		}
	}
	return e
}

// scale is an axis with its range and ticks settled.
type scale struct {
	extent
	log        bool
	ticks      []plot.Tick
	labelShift float64
}

// settle fits the axis to the data, with about one tick for each spacing of its length.
func (a Axis) settle(data extent, length, spacing vg.Length) scale {
	const shortStretch = 0.7 // of a year
	if a.fitsDates && data.low < data.high && (data.high-data.low < shortStretch || a.Free) {
		return dateScale(data, float64(length/spacing))
	}
	s := scale{extent: extent{a.Min, a.Max}, log: a.Log, labelShift: a.labelShift}
	if a.Min == a.Max || a.Log && a.Min <= 0 {
		s.extent = padded(data, a.Log)
	}
	switch count := max(3, float64(length/spacing)); {
	case a.Ticks != nil:
		s.ticks = slices.DeleteFunc(slices.Clone(a.Ticks), func(t plot.Tick) bool { return t.Value < s.low || t.Value > s.high })
	case a.Log && s.high/s.low > 8:
		s.ticks = logTicks(s.extent, count)
	default:
		s.ticks = linearTicks(s.extent, count)
	}
	return s
}

// dateScale has about so many ticks, at the starts of weeks, months or years.
func dateScale(data extent, count float64) scale {
	s, days := scale{extent: data}, 365*(data.high-data.low)/max(count, 3)
	isTick, layout := func(day time.Time) bool { return day.Weekday() == time.Monday }, "2 Jan 2006"
	if days > 120 {
		isTick, layout = func(day time.Time) bool { return day.YearDay() == 1 }, "2006"
	} else if days > 12 {
		isTick, layout = func(day time.Time) bool { return day.Day() == 1 }, "Jan 2006"
	}
	for day := analysis.Date(int(data.low), 1, 1); analysis.DecimalYear(day) <= data.high; day = day.AddDate(0, 0, 1) {
		if at := analysis.DecimalYear(day); at >= data.low && isTick(day) {
			s.ticks = append(s.ticks, plot.Tick{Value: at, Label: day.Format(layout)})
		}
	}
	return s
}

func padded(data extent, log bool) extent {
	if log {
		logs := padded(nothing.with(math.Log(data.low), math.Log(data.high)), false)
		return extent{math.Exp(logs.low), math.Exp(logs.high)}
	}
	if data.low > data.high {
		return extent{0, 1}
	}
	margin := 0.05 * (data.high - data.low)
	if margin <= 1e-12*math.Abs(data.low) {
		margin = max(0.1*math.Abs(data.low), 0.5)
	}
	if data.low == 0 {
		return extent{0, data.high + margin}
	}
	return extent{data.low - margin, data.high + margin}
}

// linearTicks steps by 1, 2 or 5 times a power of ten, and gives at least two ticks.
func linearTicks(e extent, count float64) []plot.Tick {
	var ticks []plot.Tick
	power := int(math.Ceil(math.Log10(e.high - e.low)))
	for ; power > -300; power-- {
		for _, digit := range []float64{5, 2, 1} {
			step := digit * math.Pow10(power)
			first, last := math.Ceil(e.low/step), math.Floor(e.high/step)
			if last-first+1 > count+1 && len(ticks) >= 2 {
				return ticks
			}
			ticks = nil
			for i := range int(last - first + 1) {
				value := (first + float64(i)) * step
				ticks = append(ticks, plot.Tick{Value: value, Label: exhibit.Fixed(max(0, -power))(value)})
			}
		}
	}
	return ticks
}

func logTicks(e extent, count float64) []plot.Tick {
	digits := []float64{1}
	if decades := math.Log10(e.high / e.low); 3*decades <= count+1 {
		digits = []float64{1, 2, 5}
	} else if 2*decades <= count+1 {
		digits = []float64{1, 3}
	}
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(e.low))); math.Pow10(power) <= e.high; power++ {
		for _, digit := range digits {
			if value := digit * math.Pow10(power); e.low <= value && value <= e.high {
				ticks = append(ticks, plot.Tick{Value: value, Label: exhibit.Fixed(max(0, -power))(value)})
			}
		}
	}
	return ticks
}

func (s scale) apply(axis *plot.Axis) {
	axis.Min, axis.Max, axis.Scale = s.low, s.high, plot.LinearScale{}
	if s.log {
		axis.Scale = gappedLog{}
	}
}

// gappedLog is plot.LogScale without its panic: what has no logarithm has no position.
type gappedLog struct{}

func (gappedLog) Normalize(low, high, x float64) float64 {
	if x <= 0 {
		return math.NaN()
	}
	return math.Log(x/low) / math.Log(high/low)
}

// labelEvery returns the least n for which every n-th label has room.
func (s scale) labelEvery(position func(float64) vg.Length, size func(string) vg.Length) int {
	fits := func(n int) bool {
		for i := n; i < len(s.ticks); i += n {
			a, b := s.ticks[i-n], s.ticks[i]
			if math.Abs(float64(position(b.Value)-position(a.Value))) < float64(size(a.Label)+size(b.Label))/2 {
				return false
			}
		}
		return true
	}
	n := 1
	for !fits(n) {
		n++
	}
	return n
}

// ListHeight returns the height of a panel whose [ListAxis] has n labels.
func ListHeight(n int) vg.Length { return 12 + 11*vg.Length(n) }
