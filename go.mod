module example.org/graunt

go 1.26.0

require (
	github.com/klauspost/compress v1.20.5
	github.com/ulikunitz/xz v0.5.17
	golang.org/x/text v0.44.0
)

require gonum.org/v1/gonum v0.17.0 // indirect
