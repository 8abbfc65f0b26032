package cells

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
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

// Open returns the sheets of a file, whose format it knows by the content.
func Open(content []byte) ([]Sheet, error) { return open(content, true) }

func open(content []byte, mayBeArchive bool) ([]Sheet, error) {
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
	starts := func(signature string) bool { return bytes.HasPrefix(content, []byte(signature)) }
	switch {
	case rdata.HasSignature(content):
		return openR(bytes.NewReader(content))
	case starts(zipStart):
		return openZip(content, mayBeArchive)
	case starts(compoundStart):
		return openLegacyWorkbook(content)
	case starts(parquetStart) && ReadParquet == nil:
		return nil, errors.New(`this is a Parquet file; to read it, import _ "example.org/graunt/analysis/read/parquet"`)
	case starts(parquetStart):
		return single(ReadParquet(content))
	case isStata(content):
		return single(stataGrid(content))
	}
	text, err := decodeText(content)
	if err != nil {
		return nil, err
	}
	return []Sheet{{Text: text, Grid: sync.OnceValues(func() (*Grid, error) { return TextGrid(text) })}}, nil
}

func single(grid *Grid, err error) ([]Sheet, error) {
	if err != nil {
		return nil, err
	}
	return []Sheet{{Grid: func() (*Grid, error) { return grid, nil }}}, nil
}

const maxMembers = 1000

// companions are the endings of what offices pack beside their tables.
var companions = []string{".pdf", ".doc", ".docx", ".html", ".htm", ".xml", ".json", ".md", ".png", ".jpg", ".zip"}

func openZip(content []byte, mayBeArchive bool) ([]Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written, so a path is only a name
		return nil, fmt.Errorf("the workbook or zip archive is damaged or cut short (%w); download or save it again",
			err)
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasPrefix(f.Name, name) })
	}
	switch {
	case has("xl/workbook."):
		return openWorkbook(content)
	case has("content.xml") && has("mimetype"):
		return nil, errors.New("this is an OpenDocument file; save it as xlsx or CSV")
	case !mayBeArchive:
		return nil, errors.New("this is an archive in an archive; unpack it")
	case len(archive.File) > maxMembers:
		return nil, fmt.Errorf("the archive has over the limit of %d files; unpack it", maxMembers)
	}
	var sheets []Sheet
	room := uint64(unpack.Limit(int64(len(content))))
	for _, file := range archive.File {
		name := strings.ToLower(path.Base(file.Name))
		if file.FileInfo().IsDir() || strings.HasPrefix(name, ".") || slices.Contains(companions, path.Ext(name)) {
			continue
		}
		// The reader fails on a member that is longer than it says.
		if file.UncompressedSize64 > room {
			return nil, errors.New("unpacked, the archive is over the limit of 1 GiB or 500 times its size; " +
				"unpack it yourself")
		}
		room -= file.UncompressedSize64
		sheets = append(sheets, memberSheets(file)...)
	}
	if len(sheets) == 0 {
		return nil, errors.New("the archive holds no file that could be a table")
	}
	return sheets, nil
}

// memberSheets unpacks a member at once only if it may have several
// sheets. A fault in it comes when its grid is asked for.
func memberSheets(file *zip.File) []Sheet {
	opened := sync.OnceValues(func() ([]Sheet, error) {
		r, err := file.Open()
		if err != nil {
			return nil, err
		}
		content, err := unpack.ReadAll(r)
		if err = errors.Join(err, r.Close()); err != nil {
			return nil, fmt.Errorf("the archive is damaged or encrypted (%w); unpack it yourself", err)
		}
		return open(content, false)
	})
	if extension := strings.ToLower(path.Ext(file.Name)); !slices.Contains([]string{".csv", ".tsv", ".txt"},
		extension) {
		if sheets, _ := opened(); len(sheets) > 1 {
			for i := range sheets {
				sheets[i].Name, sheets[i].Member = file.Name+"/"+sheets[i].Name, file.Name
			}
			return sheets
		}
	}
	return []Sheet{{Name: file.Name, Member: file.Name, Grid: func() (*Grid, error) {
		sheets, err := opened()
		if err != nil {
			return nil, err
		}
		if len(sheets) != 1 {
			return nil, fmt.Errorf("it holds %d sheets, against its name; unpack it", len(sheets))
		}
		return sheets[0].Grid()
	}}}
}
