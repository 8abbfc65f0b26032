package cell_test

import (
	"testing"

	"example.org/graunt/internal/notebook/cell"
)

func FuzzCell(f *testing.F) {
	f.Add("import f \"fmt\"\n!ls \\\n -l\n%env A \"b c\"\nconst (\n a = iota\n b\n)\nvar x, y = 1, `\n%%`\ntype T[K any] struct{}\nfunc (t *T[K]) M() {}\n%% -v\nf.Println(x)\n")
	f.Fuzz(func(t *testing.T, source string) {
		c := cell.Cell{Source: source}
		c.IsComplete()
		directives, code := c.Split()
		for _, d := range directives {
			d.Arguments()
		}
		memory, program, err := cell.Memory{}.With(1, code)
		if err != nil {
			return
		}
		if program != nil {
			program.Qualifiers()
		}
		if _, _, err := memory.With(2, code); err != nil {
			t.Errorf("the cell cannot be run again: %v", err)
		}
	})
}
