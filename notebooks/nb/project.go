package nb

import "example.org/graunt/analysis/study"

// Project returns the data and the configuration of the folder that the notebook
// is in, as `graunt init` makes one. C is the study's Config. An error ends the cell.
func Project[C any]() (*study.Data, C) {
	p := Must(study.OpenProject(".", ""))
	return p.Data, Must(study.Choices[C](p))
}
