package read

import (
	"bytes"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/rdata"
	"example.org/graunt/internal/unpack"
)

// container is a file with its packing undone. One of its fields is set.
type container struct {
	text   string
	frames []rdata.Frame
	grids  []grid
}

func unwrap(content []byte) (c container, err error) {
	if unpack.IsPacked(content) {
		plain, err := unpack.Reader(bytes.NewReader(content))
		if err != nil {
			return c, err
		}
		if head, _ := plain.Peek(8); !rdata.HasSignature(head) {
			content, err = unpack.ReadAll(plain)
		} else if c.frames, err = rdata.Read(plain); err == nil {
			return c, nil
		}
		if err != nil {
			return c, err
		}
	}
	switch {
	case rdata.HasSignature(content[:min(len(content), 8)]):
		c.frames, err = rdata.Read(bytes.NewReader(content))
	case isWorkbook(content):
		c.grids, err = readWorkbook(content)
	default:
		c.text, err = decodeText(content)
	}
	return c, err
}

func (c container) sheet(input Input, want layout) (s *sheet, err error) {
	switch {
	case len(c.frames) > 0:
		s, err = frameSheet(c.frames, want)
	case len(c.grids) > 0:
		s, err = gridSheet(c.grids, want)
	default:
		s, err = textSheet(c.text, want)
	}
	if err != nil {
		return nil, &Error{File: input.Name, Cause: err}
	}
	s.file, s.calendar = input.Name, input.Calendar
	return s, nil
}

// open finds the table of the given layout in a file.
func open(input Input, want layout) (*sheet, error) {
	c, err := unwrap(input.Content)
	if err != nil {
		return nil, &Error{File: input.Name, Cause: err}
	}
	return c.sheet(input, want)
}

// recognise reads a file of deaths or population in whichever format it has.
func recognise(input Input) (content, error) {
	c, err := unwrap(input.Content)
	if err != nil {
		return content{}, &Error{File: input.Name, Cause: err}
	}
	if i := slices.IndexFunc(c.grids, func(g grid) bool { return onsSheet.MatchString(g.name) }); i >= 0 {
		return readONS(input.Name, c.grids[i])
	}
	var tables []*analysis.Table
	for _, g := range c.grids {
		if timeRow(g) >= 0 {
			part, err := readEurostatBrowser(input.Name, g)
			if err != nil {
				return content{}, err
			}
			tables = append(tables, part.table)
		}
	}
	if len(tables) > 0 {
		table, err := analysis.Merge(tables...)
		if err != nil {
			return content{}, &Error{File: input.Name, Cause: err}
		}
		return content{table: table}, nil
	}
	s, err := c.sheet(input, deathsOrPopulation)
	if err != nil {
		return content{}, err
	}
	return formats[formatOf(s.header)].read(s)
}
