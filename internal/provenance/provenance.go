// Package provenance remembers which inputs this process has read. A notebook
// cell is a process, so that is what the cell's exhibits were made from.
package provenance

import (
	"maps"
	"sync"
	"sync/atomic"
)

// Demonstration is the name under which simulated data are recorded.
const Demonstration = "demonstration data"

var (
	mutex  sync.Mutex
	inputs = map[string]string{}
)

var unwanted atomic.Bool

// Skip spares a program that shows no provenance the hashing of its inputs.
func Skip() { unwanted.Store(true) }

// IsWanted reports that [Skip] has not been called.
func IsWanted() bool { return !unwanted.Load() }

// Record notes an input by its base name, which holds on any machine, and its hash.
func Record(name, sha256 string) {
	mutex.Lock()
	defer mutex.Unlock()
	inputs[name] = sha256
}

// RecordDemonstration notes that simulated data are in use.
func RecordDemonstration() { Record(Demonstration, "simulated") }

// Inputs returns the hash of each input by name.
func Inputs() map[string]string {
	mutex.Lock()
	defer mutex.Unlock()
	return maps.Clone(inputs)
}
