// Package notebooks holds a notebook for each study, and a tutorial. Package nb
// is what their cells show results with.
package notebooks
