package bulk

import (
	"bytes"
	"io"
	"runtime"
	"unsafe"

	"example.org/graunt/analysis/read/internal/cells"
)

// bufferSize stays in a core's cache. A longer line ends the pass.
const bufferSize = 256 << 10

// sectionsOf cuts a text at line ends, into a part for each core. A cut inside quotes is harmless,
// since the line that opens them ends the pass.
func sectionsOf(text *io.SectionReader) []*io.SectionReader {
	size := max(text.Size()/int64(max(runtime.GOMAXPROCS(0), 2)), 1<<20)
	var sections []*io.SectionReader
	for from := int64(0); from < text.Size(); {
		var ahead [4096]byte
		n, _ := text.ReadAt(ahead[:], from+size) // a fault comes again when the section is read
		end := text.Size()
		if cut := bytes.IndexByte(ahead[:n], '\n'); cut >= 0 {
			end = from + size + int64(cut) + 1
		}
		sections = append(sections, io.NewSectionReader(text, from, end-from))
		from = end
	}
	return sections
}

// readSection passes whole lines through one buffer, so nothing may keep a part of their text.
func (s *share) readSection(section *io.SectionReader) {
	buffer := make([]byte, min(bufferSize, section.Size()))
	for at := int64(0); at < section.Size() && !s.hasFailed; {
		lines := buffer[:min(int64(len(buffer)), section.Size()-at)]
		n, _ := section.ReadAt(lines, at)
		isWhole := n == len(lines)
		if at+int64(n) < section.Size() {
			lines = lines[:bytes.LastIndexByte(lines, '\n')+1]
		}
		if !isWhole || len(lines) == 0 || !cells.IsDecoded(lines) {
			s.hasFailed = true
			return
		}
		if at == 0 {
			s.expectedRows = int(int64(bytes.Count(lines, []byte("\n"))) * section.Size() / int64(len(lines)))
			// The rows further on may be far longer.
			s.expectedRows = min(s.expectedRows, cells.MaxRows/4)
		}
		s.read(unsafe.String(&lines[0], len(lines)))
		at += int64(len(lines))
	}
}
