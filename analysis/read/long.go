package read

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"

	"example.org/graunt/analysis/read/internal/build"
	"example.org/graunt/analysis/read/internal/bulk"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/infer"
	"example.org/graunt/analysis/read/internal/provider"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/provenance"
	"example.org/graunt/internal/unpack"
)

// bulkFrom is the size of text from which its usual rows are read apart. Tests lower it.
var bulkFrom = 1 << 20

// headSize is the start of a text from which its columns are judged.
const headSize = 1 << 16

// readLong reads a large text that is a plain long table. For any other, and at any
// fault, it reports false, and the whole text then goes through the stages. text is the start of whole, or all of it.
func (f *file) readLong(text string, whole *io.SectionReader, a attempt, hints hint.Hints) (attempt, bool) {
	if whole.Size() < int64(bulkFrom) || hints.WantsLedger || hints.Filters != nil || f.Options.Labels != nil ||
		f.Options.Cells != "" {
		return a, false
	}
	head, err := cells.TextGrid(text[:strings.LastIndexByte(text[:min(len(text), headSize)], '\n')+1])
	if err != nil || head.IsInBlanks() || provider.Knows(head) {
		return a, false
	}
	blocks := shape.Find(head)
	if len(blocks) > 1 || blocks[0].Err != nil {
		return a, false
	}
	table := blocks[0].Table
	sketch, ok := infer.Sketch(table, hints)
	if !ok {
		return a, false
	}
	classes, ok := build.Classes(table, sketch)
	if !ok {
		return a, false
	}
	start := 0
	for range table.Rows[0] {
		start += strings.IndexByte(text[start:], '\n') + 1
	}
	body := io.NewSectionReader(whole, int64(start), whole.Size()-int64(start))
	usual, ok := bulk.Read(text[:start], body, head.Separator(), classes)
	if !ok {
		return a, false
	}
	rest, err := cells.TextGrid(usual.Rest)
	if err != nil || rest.Separator() != head.Separator() {
		return a, false
	}
	if blocks = shape.Find(rest); len(blocks) > 1 {
		return a, false
	}
	a = f.readBlock(blocks[0], a, hints, usual)
	return a, a.err == nil && a.isPlain && !a.hasRemainder
}

// readFromDisk is readLong for a file that was not loaded.
func (f *file) readFromDisk() (attempt, bool) {
	disk, err := os.Open(f.unloaded)
	if err != nil {
		return attempt{}, false
	}
	defer func() { _ = disk.Close() }()
	info, errInfo := disk.Stat()
	head, errHead := io.ReadAll(io.LimitReader(disk, headSize))
	if errInfo != nil || errHead != nil {
		return attempt{}, false
	}
	head = head[:bytes.LastIndexByte(head, '\n')+1]
	sheets, err := cells.Open(head, words.Familiarity)
	if err != nil || sheets[0].Text == "" || strings.TrimLeft(string(head), "\ufeff") != sheets[0].Text {
		return attempt{}, false
	}
	mark := int64(len(head) - len(sheets[0].Text))
	hints := f.hints
	hints.File = f.Name
	whole := io.NewSectionReader(disk, mark, info.Size()-mark)
	return f.readLong(sheets[0].Text, whole, attempt{Account: Account{File: f.Name}}, hints)
}

// Open is [Options.Load] for inputs that go to [Parse] or [Explain] alone. It leaves a large text
// on disk, with no Content, so that a long table is read in half the memory.
func (o Options) Open(paths ...string) ([]Input, error) {
	inputs := make([]Input, len(paths))
	for i, path := range paths {
		if isLargeText(path) {
			inputs[i] = Input{Name: path, Options: o, unloaded: path}
			if provenance.IsWanted() {
				provenance.Record(filepath.Base(path), inputs[i].SHA256())
			}
			continue
		}
		loaded, err := o.Load(path)
		if err != nil {
			return nil, err
		}
		inputs[i] = loaded[0]
	}
	return inputs, nil
}

func isLargeText(path string) bool {
	info, err := os.Stat(path)
	if path == "-" || err != nil || !info.Mode().IsRegular() {
		return false
	}
	if info.Size() < int64(bulkFrom) || info.Size() > unpack.MaxSize {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	head, err := io.ReadAll(io.LimitReader(f, 512))
	return err == nil && cells.IsText(head)
}
