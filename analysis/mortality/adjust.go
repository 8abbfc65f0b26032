package mortality

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/read"
)

// Event is a period with a name, such as a wave or a storm.
type Event struct {
	Name string
	analysis.Range
}

// Events reads a file with the columns name, from and to, which are both years, months, weeks or days.
// An empty name of a file gives none.
func (d Data) Events(file string) (events []Event, err error) {
	if file == "" {
		return nil, nil
	}
	input, err := d.files.loadWhole(file)
	if err != nil {
		return nil, err
	}
	err = read.Records(input, []string{"name", "from", "to"}, func(r read.Record) {
		event, errRange := Event{Name: r.Text("name")}, error(nil)
		if event.Range, errRange = analysis.ParseRange(r.Text("from") + ".." + r.Text("to")); errRange != nil {
			r.Fail("from", errRange)
		}
		if event.Name == "" || slices.ContainsFunc(events, func(other Event) bool { return other.Name == event.Name }) {
			r.Fail("name", errors.New("each event needs a name of its own"))
		}
		events = append(events, event)
	})
	if err == nil && events == nil {
		err = fmt.Errorf("%s: it has no events", file)
	}
	return events, err
}

// WithoutEvents returns a plan that trains on none of the events, nor on its own period.
func WithoutEvents(plan excess.Plan, events []Event) excess.Plan {
	plan.Exclude = slices.Clip(plan.Exclude)
	for _, event := range append(slices.Clip(events), Event{Range: plan.During}) {
		if len(events) > 0 && !event.IsZero() && plan.TrainsOn(event.Range) {
			plan.Exclude = append(plan.Exclude, event.Range)
		}
	}
	return plan
}

// EstimateWithEvents returns the estimates of the plan's period, if it has one, and then those of each event.
func EstimateWithEvents(plan excess.Plan, groups []excess.Group, events []Event) (all []excess.Estimate, err error) {
	plan = WithoutEvents(plan, events)
	if !plan.During.IsZero() {
		if all, err = plan.Estimate(groups); err != nil {
			return nil, err
		}
	}
	for _, event := range events {
		plan.During = event.Range
		more, err := plan.Estimate(groups)
		if err != nil {
			return nil, fmt.Errorf("the event %s: %w", event.Name, err)
		}
		for _, e := range more {
			e.Event = event.Name
			all = append(all, e)
		}
	}
	return all, nil
}

// WithCovariates reads those that a list names, as [Excess] does. It returns the data without their columns.
func (d Data) WithCovariates(list, file string) (Data, []excess.Covariate, error) {
	if list == "" && file != "" {
		return d, nil, intake.Refuse(errors.New("name the columns of the covariates too, with --covariate"))
	}
	var covariates []excess.Covariate
	var ignored read.Options
	for words := range strings.SplitSeq(list, ",") {
		if words == "" {
			continue
		}
		c, err := parseCovariate(words)
		if err != nil {
			return d, nil, intake.Refuse(err)
		}
		if c.Values, err = d.files.values(c.Name, file); err == nil {
			c.Values, err = byPlace(c.Values, c.Name)
		}
		if err != nil {
			return d, nil, err
		}
		if covariates = append(covariates, c); file == "" {
			ignored.Columns = append(ignored.Columns, read.Column{Role: read.Ignore, Header: c.Name})
		}
		if c.Lag > 0 {
			covariates[len(covariates)-1].Name += fmt.Sprint(" lag ", c.Lag)
		}
	}
	if ignored.Columns != nil {
		d = d.Reading(ignored)
	}
	return d, covariates, nil
}

func parseCovariate(words string) (c excess.Covariate, err error) {
	parts := strings.Split(strings.TrimSpace(words), ":")
	for c.Name = parts[0]; len(parts) > 1 && err == nil; parts = parts[1:] {
		switch name, value, hasValue := strings.Cut(lower(parts[1]), "="); name {
		case "lag":
			if c.Lag, err = strconv.Atoi(value); c.Lag < 0 || c.Lag > 366 {
				err = errors.New("the lag is out of range")
			}
		case "spline":
			c.IsSpline = true
			for _, knot := range strings.Split(value, "/") {
				if x, errKnot := strconv.ParseFloat(knot, 64); hasValue {
					c.Knots, err = append(c.Knots, x), errors.Join(err, errKnot)
				}
			}
		default:
			err = errors.New("it has an unknown part")
		}
	}
	if err != nil {
		return c, fmt.Errorf("%q is not a covariate; write it as tmean, tmean:spline, tmean:spline=0/10/18/25 or "+
			"tmean:lag=3", words)
	}
	return c, nil
}

func meaningOf(covariates []excess.Covariate) []string {
	if covariates == nil {
		return nil
	}
	return []string{"The excess is that which the covariates do not explain: what they did counts as expected. " +
		"At their usual values, the means of the same days in the training, what they did beyond the usual counts as " +
		"excess."}
}
