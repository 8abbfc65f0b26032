// Package version holds Graunt's version.
package version

// Number is written into reports and manifests.
const Number = "0.1.0"
