package tree_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/tree"
	"example.org/graunt/internal/testenv"
)

// testdata/rpart.R wrote the files, and their names hold the options.
func TestTreesAgreeWithRpart(t *testing.T) {
	paths := testenv.Must(filepath.Glob("testdata/*.csv"))
	if len(paths) < 5 {
		t.Fatalf("only %d data sets", len(paths))
	}
	for _, path := range paths {
		var options tree.Options
		_, settings, _ := strings.Cut(strings.TrimSuffix(path, ".csv"), "_")
		testenv.Must(fmt.Sscan(strings.ReplaceAll(settings, "_", " "), &options.MinSplit, &options.MinBucket, &options.Complexity))
		lines := strings.Fields(string(testenv.Must(os.ReadFile(path))))
		columns, rows := make([]design.Column, strings.Count(lines[0], ",")+1), make([][]float64, len(lines)-1)
		for i, line := range lines[1:] {
			for j, cell := range strings.Split(line, ",") {
				x := testenv.Must(strconv.ParseFloat(cell, 64))
				columns[j].Values, rows[i] = append(columns[j].Values, x), append(rows[i], x)
			}
		}
		root := testenv.Must(tree.Fit(columns[1].Values, columns[2:], options))
		for i, row := range rows {
			testenv.Near(t, fmt.Sprint(path, " row ", i+1), root.Predict(row[2:]), row[0], 1e-8)
		}
	}
}

func TestUnfitDataAreRefused(t *testing.T) {
	for _, y := range [][]float64{{1, 2}, {math.NaN()}} {
		if _, err := tree.Fit(y, []design.Column{{Name: "x", Values: []float64{1}}}, tree.Options{}); err == nil {
			t.Errorf("%v was accepted", y)
		}
	}
}

func ExampleFit() {
	root, _ := tree.Fit([]float64{1, 1, 1, 5, 5, 5}, design.Variable("dose", []float64{1, 2, 3, 4, 5, 6}), tree.Options{MinBucket: 2})
	fmt.Println(root.Threshold, root.Below.Mean, root.Above.Mean)
	// Output: 3.5 1 5
}
