package parallel_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"example.org/graunt/internal/parallel"
)

func TestMapGivesTheErrorOfTheEarliestItem(t *testing.T) {
	_, err := parallel.Map([]int{1, 2, 3, 4}, func(item int) (int, error) {
		if item%2 == 0 {
			return 0, fmt.Errorf("item %d", item)
		}
		return item, nil
	})
	if err == nil || err.Error() != "item 2" {
		t.Errorf("the error is %v", err)
	}
}

func TestWorkWithinManyItemsRunsInTurn(t *testing.T) {
	var order []int
	parallel.Within(runtime.GOMAXPROCS(0))(1000, func(i int) {
		runtime.Gosched()
		order = append(order, i)
	})
	if len(order) != 1000 || !slices.IsSorted(order) {
		t.Errorf("%d calls were made, or they were out of order", len(order))
	}
}
