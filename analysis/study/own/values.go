package own

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
)

func flag(holds bool) string {
	if holds {
		return "yes"
	}
	return ""
}

// addValues gives the template's text its sentences and numbers, and its conditions on how the methods were run.
func (s *Study) addValues(set *exhibit.Set, sections []section) error {
	values := set.Values
	values["standard"] = s.standardName()
	values["esp"] = flag(s.config.Standard == "" || strings.EqualFold(s.config.Standard, "esp2013"))
	values["suppression"] = s.onSuppression()
	var topics, findings []string
	var grave analysis.Notes
	if s.config.IsAbout(AboutExcess) {
		if err := s.addExcessValues(values); err != nil {
			return err
		}
		topics, findings = []string{"excess deaths"}, []string{values["finding"], s.caveats(), s.rangeOfOwn(),
			values["range"]}
	} else {
		data, _ := s.open() // the sections were made from them
		deaths, _ := data.Deaths()
		values["place"], values["data"] = placesOf(deaths), s.describe(deaths)
	}
	var years analysis.Years
	for _, own := range sections {
		topics, findings = append(topics, own.topic), append(findings, own.finding)
		grave.Merge(own.notes)
		years = cmp.Or(years, own.years).Union(own.years)
		maps.Copy(values, own.values)
	}
	if len(sections) > 0 && !s.config.IsAbout(AboutExcess) {
		values["period"] = years.String()
	}
	values["summary"] = sentences(append(findings, s.graveOf(grave), values["robustness"])...)
	values["title"] = capitalised(listed(topics))
	if place := values["place"]; place != "" {
		values["title"] += " in " + place
	}
	values["title"] += ", " + values["period"]
	return nil
}

func (s *Study) onSuppression() string {
	if s.config.Suppress == 0 {
		return ""
	}
	return fmt.Sprintf("Counts of 1 to %d deaths are suppressed, and so are enough others that none can be had by "+
		"subtraction. Zeros may show. The rule does not keep a reader from narrowing a count to a range, or from "+
		"working it out with tables that were published elsewhere.", s.config.Suppress-1)
}

func (s *Study) addExcessValues(values map[string]string) error {
	d, _ := s.Design()
	all, err := s.each(breakdowns("")...)
	uses := func(interval excess.Interval) bool {
		return slices.ContainsFunc(all, func(e excess.Estimate) bool { return isKnown(e) && e.Interval == interval })
	}
	method, _ := d.Plan.Model.Method()
	isRegression, calendar := !method.HasOwnInterval, d.Strata.Calendar
	isFarAhead := d.Plan.During.Span.Last.Year-d.lastTrained() > 2 && method.HasStraightTrend
	isShort := d.Plan.TrainOn.Dates().Days() < 2*366+300 && d.Plan.AlsoTrain == nil
	maps.Copy(values, map[string]string{
		"place":       placesOf(d.Strata),
		"period":      s.period().name,
		"train":       d.training(),
		"choice":      d.Choice,
		"excluded":    d.ranges(d.Plan.Exclude),
		"unit":        calendar.PeriodName(),
		"data":        s.describe(d.Strata),
		"people":      d.onPopulation(),
		"missing":     d.onMissing(),
		"training":    s.onTraining(isShort, isFarAhead),
		"factor":      onFactor(uses(excess.Calibrated), uses(excess.Student)),
		"finding":     s.finding(),
		"shape":       s.shape(),
		"range":       s.rangeOfPlaces(),
		"robustness":  s.robustness(),
		"population":  flag(d.Strata.HasPopulation()),
		"strata":      flag(len(d.Strata.Series) > 1),
		"annual":      flag(calendar == analysis.Annual),
		"weekly":      flag(calendar.IsWeekly()),
		"weekdays":    flag(d.Plan.Weekdays),
		"short":       flag(isShort),
		"far-ahead":   flag(isFarAhead),
		"regression":  flag(isRegression),
		"long-run":    flag(isRegression && (uses(excess.Calibrated) || uses(excess.Student) || uses(excess.LongRun))),
		"calibrated":  flag(isRegression && uses(excess.Calibrated)),
		"student":     flag(uses(excess.Student)),
		"poisson":     flag(uses(excess.Poisson)),
		"dispersed":   flag(uses(excess.Overdispersed)),
		"delta":       flag(uses(excess.Delta)),
		"season-unit": map[bool]string{true: "month", false: "week"}[calendar == analysis.Monthly],
	})
	for _, m := range excess.Methods() {
		values[string(m.Name)] = flag(m.Name == method.Name)
	}
	// No one total stands for several strata of the user's own.
	overall, _ := s.overall()
	e := cmp.Or(overall, &excess.Estimate{})
	for name, value := range map[string]string{
		"observed": whole(e.Observed), "expected": whole(e.Expected), "excess": whole(e.Excess.Value),
		"lower": whole(e.Excess.Lower), "upper": whole(e.Excess.Upper), "p-score": one(e.PScore),
	} {
		if values[name] = value; overall == nil || !isKnown(*e) {
			values[name] = ""
		}
	}
	return err
}

// onTraining says what the baselines were fitted to, and what follows from that.
func (s *Study) onTraining(isShort, isFarAhead bool) string {
	d, _ := s.Design()
	text := "The baseline is fitted to " + d.training()
	if len(d.Strata.Series) > 1 {
		text = "Each stratum has a baseline of its own, fitted to " + d.training()
	}
	if len(d.Plan.Exclude) > 0 {
		text += ", without " + d.ranges(d.Plan.Exclude)
	}
	text += "."
	if d.Choice != "" {
		text += " " + d.Choice
	}
	if isShort {
		text += " That is a short time to learn a trend from, so the forecast is uncertain."
	}
	if isFarAhead {
		text += " The period ends over two years after the training, and a small error in the trend grows each year."
	}
	if d.Plan.Weekdays {
		text += " Each day's expected deaths are multiplied by the ratio of observed to expected deaths on its weekday " +
			"in the training."
	}
	var covariates []string
	for _, c := range d.Plan.Covariates {
		covariates = append(covariates, c.Name+map[bool]string{true: " (as a spline)"}[c.IsSpline])
	}
	if covariates != nil {
		text += " The model also has terms for " + listed(covariates) + ". What these did counts as expected, " +
			"except in the excess at their usual values, which are their means on the same days of the training. " +
			"The sensitivity analysis and the backtest lack these terms."
	}
	return text
}

// onFactor says what the long-run standard error was multiplied by.
func onFactor(isCalibrated, isStudent bool) string {
	const student = "the quantile of Student's t on as many degrees of freedom as there are training years."
	const calibrated = "is calibrated: the forecast is repeated at up to ten earlier times, and the factor is the " +
		"least from 1.96 up with which 95% of those would have been covered."
	switch {
	case isCalibrated && isStudent:
		return calibrated + " Where there are too few of them, as the tables note, it is " + student
	case isCalibrated:
		return calibrated
	case isStudent:
		return "is " + student
	}
	return "is 1.96."
}
