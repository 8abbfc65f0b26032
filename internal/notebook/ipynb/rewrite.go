package ipynb

import "slices"

// Rewrite returns a notebook that has not been run, without the cells that have
// a tag, and with the source of each other one passed through edit.
func Rewrite(content []byte, without string, edit func(source string) string) ([]byte, error) {
	n, err := Parse("the notebook", content)
	if err != nil {
		return nil, err
	}
	n.Cells = slices.DeleteFunc(n.Cells, func(c *Cell) bool { return slices.Contains(c.Tags, without) })
	for _, c := range n.Cells {
		c.Source, c.Count, c.Outputs = edit(c.Source), 0, nil
	}
	return n.Bytes()
}
