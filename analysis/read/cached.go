package read

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/provider"
	"example.org/graunt/internal/cache"
	"example.org/graunt/internal/pages"
	"example.org/graunt/internal/parallel"
)

// cacheFrom is the size of input below which parsing is as quick as the cache.
const cacheFrom = 100_000

// ParseCached is [Parse] behind a cache on disk, keyed by the inputs' content.
// The cache is in $GRAUNT_CACHE, or the user's cache folder; GRAUNT_CACHE=off turns it off.
func ParseCached(inputs ...Input) (*analysis.Table, error) {
	h, size := sha256.New(), 0
	h.Write(cache.Code())
	for _, input := range inputs {
		if input.unloaded != "" {
			return Parse(inputs...)
		}
		// A file's name may say what it counts, and an HMD file's folder where.
		about := fmt.Sprintf("%s %q %s %s %#v %v", input.SHA256(),
			filepath.Base(input.Name), provider.HMDFolderPlace(input.Name),
			input.Calendar, input.Options, input.IsPopulation)
		h.Write([]byte(about))
		size += len(input.Content)
	}
	if size < cacheFrom {
		return Parse(inputs...)
	}
	key := cache.Key(h.Sum(nil))
	if stored, ok := cache.Get(key); ok {
		if table := decodeTable(stored); table != nil {
			return table, nil
		}
	}
	table, err := Parse(inputs...)
	if err == nil && cache.Folder() != "" {
		cache.Put(key, encodeTable(table))
	}
	return table, err
}

// outline is a table without its points, which follow it as raw bytes: gob would take five times as long over them.
type outline struct {
	Calendar      analysis.Calendar
	Notes         analysis.Notes
	Hierarchy     analysis.Hierarchy
	Strata        []analysis.Stratum
	Calendars     []analysis.Calendar
	Lengths       []int
	HasPopulation bool
}

func (o outline) pointSize() int {
	if o.HasPopulation {
		return 20
	}
	return 12
}

var littleEndian = binary.LittleEndian

func encodeTable(table *analysis.Table) []byte {
	o, points := outline{Calendar: table.Calendar, Notes: table.Notes, HasPopulation: table.HasPopulation()}, 0
	o.Hierarchy = table.Hierarchy()
	for _, s := range table.Series {
		o.Strata, o.Lengths, points = append(o.Strata, s.Stratum), append(o.Lengths, len(s.Points)), points+len(s.Points)
		o.Calendars = append(o.Calendars, s.Calendar)
	}
	var head bytes.Buffer
	_ = gob.NewEncoder(&head).Encode(o) // plain values into memory
	b := slices.Grow(head.Bytes(), points*o.pointSize()+16)
	for _, s := range table.Series {
		for _, p := range s.Points {
			b = littleEndian.AppendUint32(b, uint32(p.Year)<<16|uint32(p.Period))
			if b = littleEndian.AppendUint64(b, math.Float64bits(p.Deaths)); o.HasPopulation {
				b = littleEndian.AppendUint64(b, math.Float64bits(p.Population))
			}
		}
	}
	return b
}

// decodeTable returns nil if the bytes are not a table.
func decodeTable(stored []byte) *analysis.Table {
	var o outline
	rest := bytes.NewBuffer(stored)
	if gob.NewDecoder(rest).Decode(&o) != nil || len(o.Strata) != len(o.Lengths) || len(o.Strata) != len(o.Calendars) {
		return nil
	}
	b, size := rest.Bytes(), o.pointSize()
	points := pages.Make[analysis.Point](len(b) / size)
	const share = 1 << 16
	parallel.Each(len(points)/share+1, func(i int) {
		o.decodePoints(points[i*share:min((i+1)*share, len(points))], b[i*share*size:])
	})
	table := &analysis.Table{Calendar: o.Calendar, Notes: o.Notes}
	for i, n := range o.Lengths {
		if n < 0 || n > len(points) {
			return nil
		}
		table.Series, points = append(table.Series, analysis.Series{Stratum: o.Strata[i], Calendar: o.Calendars[i], Points: points[:n:n]}), points[n:]
	}
	return table.Declare(o.Hierarchy)
}

func (o outline) decodePoints(points []analysis.Point, b []byte) {
	size := o.pointSize()
	for i := range points {
		at := littleEndian.Uint32(b)
		points[i] = analysis.Point{Time: analysis.Time{Year: int(at >> 16), Period: int(at & 0xffff)},
			Deaths: math.Float64frombits(littleEndian.Uint64(b[4:])), Population: math.NaN()}
		if o.HasPopulation {
			points[i].Population = math.Float64frombits(littleEndian.Uint64(b[12:]))
		}
		b = b[size:]
	}
}
