package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/tree"
)

// Tree draws a regression tree of the given columns. If the rows have names,
// each leaf lists its own. In the data, node n has the branches 2n (below the threshold) and 2n + 1.
func Tree(root *tree.Node, columns []design.Column, names []string) *exhibit.Figure {
	data := exhibit.NewData("node", "variable threshold rows mean members")
	leaves := len(slices.DeleteFunc(slices.Collect(root.All()), func(n *tree.Node) bool { return !n.IsLeaf() }))
	lineLength := max(min(100/leaves, 34)-2, 12)
	var box func(n *tree.Node, number int, edge string) chart.Tree
	box = func(n *tree.Node, number int, edge string) chart.Tree {
		var members []string
		for _, row := range n.Rows {
			if row < len(names) {
				members = append(members, names[row])
			}
		}
		summary := fmt.Sprintf("Mean %s, n = %d", exhibit.Significant(3, 4)(n.Mean), len(n.Rows))
		if n.IsLeaf() {
			data.Add(exhibit.Row{}.Int(number).Texts("").Numbers(math.NaN()).Int(len(n.Rows)).Numbers(n.Mean).Texts(strings.Join(members, ", ")))
			return chart.Tree{Edge: edge, Title: summary, Lines: wrapList(members, lineLength)}
		}
		name, threshold := columns[n.Variable].Name, strings.Replace(fmt.Sprintf("%.6g", n.Threshold), "-", "−", 1)
		data.Add(exhibit.Row{}.Int(number).Texts(name).Numbers(n.Threshold).Int(len(n.Rows)).Numbers(n.Mean).Texts(strings.Join(members, ", ")))
		return chart.Tree{Edge: edge, Title: name, Lines: []string{summary}, Branches: []chart.Tree{box(n.Below, 2*number, "< "+threshold), box(n.Above, 2*number+1, "≥ "+threshold)}}
	}
	return &exhibit.Figure{Info: exhibit.Info{ID: "tree", Title: "Regression tree", Data: data}, Drawing: box(root, 1, "")}
}

func wrapList(items []string, length int) []string {
	var lines []string
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(item)+2 <= length {
			lines[last] += ", " + item
		} else {
			if last >= 0 {
				lines[last] += ","
			}
			lines = append(lines, item)
		}
	}
	return lines
}
