package study

import (
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
)

// Verify gives each number that the paper prints a verdict. Without real data,
// it still checks the printed numbers against one another.
func (def Definition) Verify(data *Data) (verify.Findings, error) {
	_, findings, err := def.buildAndCompare(data, data.IsDemonstration())
	return findings, err
}

// Supplement returns the exhibits of [Definition.Build] and, unless the data are simulated, those on the
// agreement with the paper: table:agreement, figure:agreement, table:tolerances and table:differences.
func (def Definition) Supplement(data *Data) (*exhibit.Set, error) {
	if data.IsDemonstration() {
		return def.Build(data)
	}
	set, findings, err := def.buildAndCompare(data, false)
	if err == nil && len(findings) > 0 {
		set.Exhibits = append(set.Exhibits, verify.Scoreboard("Exhibit", findings.ByExhibit()...), findings.Figure(), findings.Tolerances(), findings.Differences(def.Name))
	}
	return set, err
}

func (def Definition) buildAndCompare(data *Data, skipBuild bool) (set *exhibit.Set, findings verify.Findings, err error) {
	paper := &verify.Paper{}
	// This comes first, so that any file that it reads is among the sources.
	if def.Printed != nil {
		if paper, err = def.Printed(data); err != nil {
			return nil, nil, err
		}
	}
	if !skipBuild {
		if set, err = def.Build(data); err != nil {
			return nil, nil, err
		}
	}
	findings, err = paper.Compare(set, data.HasFolder())
	return set, findings, err
}
