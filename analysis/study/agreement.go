package study

import (
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
)

// Verify gives each number that the paper prints a verdict. Without real data,
// it still checks the printed numbers against one another.
func (def Definition) Verify(data *Data) (verify.Findings, error) {
	_, _, findings, err := def.buildAndCompare(data, data.IsDemonstration())
	return findings, err
}

// Supplement returns the exhibits of [Definition.Build] and, unless the data are simulated, those on the agreement with
// the paper: the tables conclusions, causes, agreement, tolerances
// and differences, figure:agreement, and the value verdicts.
func (def Definition) Supplement(data *Data) (*exhibit.Set, error) {
	if data.IsDemonstration() {
		return def.Build(data)
	}
	paper, set, findings, err := def.buildAndCompare(data, false)
	if err != nil || len(findings) == 0 {
		return set, err
	}
	if paper.Conclusions != nil {
		conclusions, err := paper.Concluded(set)
		if err != nil {
			return nil, err
		}
		set.Exhibits = append(set.Exhibits, conclusions)
	}
	set.Exhibits = append(set.Exhibits, findings.Causes(), verify.Scoreboard("Exhibit", findings.ByExhibit()...),
		findings.Figure(), findings.Tolerances(), findings.Differences(def.Name))
	if set.Values == nil {
		set.Values = map[string]string{}
	}
	set.Values["verdicts"] = findings.Summary()
	return set, nil
}

func (def Definition) buildAndCompare(data *Data,
	skipBuild bool) (*verify.Paper, *exhibit.Set, verify.Findings, error) {
	paper := &verify.Paper{}
	var set *exhibit.Set
	var err error
	// This comes first, so that any file that it reads is among the sources.
	if def.Printed != nil {
		paper, err = def.Printed(data)
	}
	if err == nil && !skipBuild {
		set, err = def.Build(data)
	}
	if err != nil {
		return nil, nil, nil, err
	}
	findings, err := paper.Compare(set, data.HasFolder())
	return paper, set, findings, err
}
