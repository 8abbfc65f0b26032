package graunt_test

import (
	"fmt"
	"strings"

	"example.org/graunt"
)

func Example() {
	module, _ := graunt.Source.ReadFile("go.mod")
	fmt.Println(strings.Fields(string(module))[1])
	// Output: example.org/graunt
}
