package cell

import (
	"fmt"
	"slices"
	"strconv"

	"example.org/graunt/internal/lazy"
)

// Register gives each different code a label, which stands for its cell in the program. A cell that runs again
// has a new number but the same label, so its program is the same, and need not be linked again.
type Register struct {
	codes   []string
	numbers []int
	draft   string
}

// draftLabel is one that no cell reaches.
const draftLabel = 1 << 30

// Draft returns the label of code that is still being typed. It serves until the next draft.
func (r *Register) Draft(code string) int {
	r.draft = code
	return draftLabel
}

// Label returns that of a cell's code.
func (r *Register) Label(code string) int {
	if !slices.Contains(r.codes, code) {
		r.codes, r.numbers = append(r.codes, code), append(r.numbers, 0)
	}
	return slices.Index(r.codes, code)
}

// Run is [Register.Label] for the cell that is running, by whose number messages then name the code.
func (r *Register) Run(code string, number int) int {
	label := r.Label(code)
	r.numbers[label] = number
	return label
}

// fileName is what //line comments call a cell. It is absolute, so that no folder is put before it.
func fileName(label int) string { return fmt.Sprint("/graunt-cell-", label) }

var position = lazy.Regexp(`(?:\.\./)*(?:\.\.)?/graunt-cell-(\d+):(\d+)(?::\d+)?`)

// Locate rewrites the positions in a message of the compiler or the runtime as "cell 3, line 5".
func (r *Register) Locate(message string) string {
	return position.ReplaceAllStringFunc(message, func(match string) string {
		parts := position.FindStringSubmatch(match)
		if label, err := strconv.Atoi(parts[1]); err == nil && label < len(r.numbers) {
			return fmt.Sprintf("cell %d, line %s", r.numbers[label], parts[2])
		}
		return match
	})
}

// Code returns what stands in the file of that name, if it is a cell's.
func (r *Register) Code(name string) (string, bool) {
	for label, code := range r.codes {
		if fileName(label) == name {
			return code, true
		}
	}
	return r.draft, name == fileName(draftLabel)
}
