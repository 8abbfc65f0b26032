package cells

import (
	"bytes"
	"errors"
	"strings"
	"sync"

	"example.org/graunt/analysis/read/rdata"
	"example.org/graunt/internal/unpack"
)

// Sheet is one grid of a file: a sheet of a workbook, a table of an R file or a member of an archive.
type Sheet struct {
	// Name is empty in a file that can hold only one.
	Name string
	// Member is the path of the file that holds it in an archive.
	Member string
	// Text is the whole of a text file.
	Text string
	// Grid reads the sheet when first called.
	Grid func() (*Grid, error)
}

// ReadParquet is set by package parquet, which only the programs that need it link.
var ReadParquet func(content []byte) (*Grid, error)

const zipStart, compoundStart, parquetStart = "PK\x03\x04", "\xd0\xcf\x11\xe0", "PAR1"

// IsText reports a file that needs no unpacking or decoding, and is quick to read.
func IsText(content []byte) bool {
	head := content[:min(len(content), 512)]
	return !unpack.IsPacked(head) && !bytes.HasPrefix(head, []byte(zipStart)) && bytes.IndexByte(head, 0) < 0
}

// format is a kind of file, known by its content.
type format[T []byte | string] struct {
	matches func(T) bool
	open    func(T) ([]Sheet, error)
}

func startsWith(signature string) func([]byte) bool {
	return func(content []byte) bool { return bytes.HasPrefix(content, []byte(signature)) }
}

// opener opens a file, or a member of an archive.
type opener struct {
	Familiarity
	isMember bool
}

func (o opener) binaryFormats() []format[[]byte] {
	return []format[[]byte]{
		{rdata.HasSignature, func(content []byte) ([]Sheet, error) { return openR(bytes.NewReader(content)) }},
		{startsWith(zipStart), o.openZip},
		{startsWith(compoundStart), openLegacyWorkbook},
		{startsWith(parquetStart), openParquet},
		{isStata, func(content []byte) ([]Sheet, error) { return single(stataGrid(content)) }},
	}
}

// textFormats are tried on the start of a text. Any other is delimited.
var textFormats = []format[string]{
	{isPCAxis, func(text string) ([]Sheet, error) { return single(pcAxisGrid(text)) }},
	{isJSON, openJSON},
	{isSpreadsheetML, openSpreadsheetML},
	{isFlatOpenDocument, func(text string) ([]Sheet, error) { return openDocumentSheets(strings.NewReader(text)) }},
	{isHTML, openHTML},
}

// Open returns the sheets of a file, whose format it knows by the content. familiarity may be nil.
func Open(content []byte, familiarity Familiarity) ([]Sheet, error) {
	return opener{Familiarity: familiarity}.open(content)
}

func (o opener) open(content []byte) ([]Sheet, error) {
	if unpack.IsPacked(content) {
		plain, err := unpack.Reader(bytes.NewReader(content))
		if err != nil {
			return nil, err
		}
		if head, _ := plain.Peek(8); rdata.HasSignature(head) {
			return openR(plain)
		}
		if content, err = unpack.ReadAll(plain); err != nil {
			return nil, err
		}
	}
	for _, f := range o.binaryFormats() {
		if f.matches(content) {
			return f.open(content)
		}
	}
	text, err := o.decodeText(content)
	if err != nil {
		return nil, err
	}
	start := strings.TrimSpace(text[:min(len(text), 4096)])
	for _, f := range textFormats {
		if f.matches(start) {
			return f.open(text)
		}
	}
	return []Sheet{{Text: text, Grid: sync.OnceValues(func() (*Grid, error) { return TextGrid(text) })}}, nil
}

func openParquet(content []byte) ([]Sheet, error) {
	if ReadParquet == nil {
		return nil, errors.New(`this is a Parquet file; to read it, import _ "example.org/graunt/analysis/read/parquet"`)
	}
	return single(ReadParquet(content))
}

func single(grid *Grid, err error) ([]Sheet, error) {
	if err != nil {
		return nil, err
	}
	return []Sheet{{Grid: func() (*Grid, error) { return grid, nil }}}, nil
}
