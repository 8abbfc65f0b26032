package cells

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"sync"

	"example.org/graunt/internal/unpack"
)

const maxMembers = 1000

// companions are the endings of what offices pack beside their tables. A page or JSON counts as a table only alone.
var (
	companions = []string{".pdf", ".doc", ".docx", ".md", ".png", ".jpg", ".zip"}
	described  = []string{".html", ".htm", ".xml", ".json"}
)

func (o opener) openZip(content []byte) ([]Sheet, error) {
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
		return openWorkbook(newParts(archive, len(content)))
	case has("content.xml") && has("mimetype"):
		return openDocument(newParts(archive, len(content)))
	case o.isMember:
		return nil, errors.New("this is an archive in an archive; unpack it")
	case len(archive.File) > maxMembers:
		return nil, fmt.Errorf("the archive has over the limit of %d files; unpack it", maxMembers)
	}
	var sheets, descriptions []Sheet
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
		if slices.Contains(described, path.Ext(name)) {
			descriptions = append(descriptions, o.memberSheets(file)...)
		} else {
			sheets = append(sheets, o.memberSheets(file)...)
		}
	}
	if len(sheets) == 0 {
		sheets = descriptions
	}
	if len(sheets) == 0 {
		return nil, errors.New("the archive holds no file that could be a table")
	}
	return sheets, nil
}

// memberSheets unpacks a member at once only if it may have several
// sheets. A fault in it comes when its grid is asked for.
func (o opener) memberSheets(file *zip.File) []Sheet {
	opened := sync.OnceValues(func() ([]Sheet, error) {
		r, err := file.Open()
		if err != nil {
			return nil, err
		}
		content, err := unpack.ReadAll(r)
		if err = errors.Join(err, r.Close()); err != nil {
			return nil, fmt.Errorf("the archive is damaged or encrypted (%w); unpack it yourself", err)
		}
		return opener{o.Familiarity, true}.open(content)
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

// parts are the files of a workbook, which together may unpack to a limit.
type parts struct {
	files map[string]*zip.File
	err   error
}

func newParts(archive *zip.Reader, packed int) parts {
	p := parts{files: map[string]*zip.File{}}
	room := uint64(min(unpack.Limit(int64(packed)), unpack.MaxSize/4))
	for _, file := range archive.File {
		if file.UncompressedSize64 > room {
			p.err = errors.New("unpacked, it is over the limit of 256 MiB or 500 times its size")
			break
		}
		room -= file.UncompressedSize64
		p.files[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	return p
}

var errNoPart = errors.New("a part of it is missing")

// read hands a part to a function, and checks its sum.
func (p parts) read(name string, do func(io.Reader) error) error {
	file := p.files[strings.ToLower(name)]
	if p.err != nil || file == nil {
		return cmp.Or(p.err, errNoPart)
	}
	r, err := file.Open()
	if err != nil {
		return err
	}
	return errors.Join(do(r), r.Close())
}
