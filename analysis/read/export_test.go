package read

// WithBulkFrom runs a test with the size from which a text's usual rows are read apart.
func WithBulkFrom(size int, test func()) {
	defer func(usual int) { bulkFrom = usual }(bulkFrom)
	bulkFrom = size
	test()
}
