package catalog_test

import (
	"fmt"

	"example.org/graunt/analysis/study/catalog"
)

func ExampleSelect() {
	_, err := catalog.Select("vilani")
	fmt.Println(catalog.Names(), err)
	// Output: [islam-excess islam-life cmor bilinski villani] there is no study "vilani"; did you mean "villani"?
}
