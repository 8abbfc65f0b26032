// Package release holds the tests that keep Graunt's two promises: programs and
// stored files that worked with a release work with every later one. Each folder
// under testdata is what one release gave. docs/compatibility.md says how to add one.
package release
