package parquet

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // a file names its zone, whether or not the system has it

	"github.com/parquet-go/parquet-go"
)

// field is what Arrow and pandas say about a column, beyond Parquet's own types.
type field struct {
	Zone string `json:"timezone"`
	// Frequency is that of pandas' periods, and Closed names the ends that its intervals hold.
	Frequency string `json:"freq"`
	Closed    string `json:"closed"`
}

func (f field) location() (*time.Location, error) {
	if offset, err := time.Parse("-07:00", strings.TrimPrefix(f.Zone, "UTC")); err == nil {
		_, seconds := offset.Zone()
		return time.FixedZone("", seconds), nil
	}
	zone, err := time.LoadLocation(f.Zone)
	if err != nil {
		return nil, fmt.Errorf("its time zone %q is not known", f.Zone)
	}
	return zone, nil
}

// describedFields may panic on a damaged schema, as the library does on a damaged file.
func describedFields(file *parquet.File) map[string]field {
	fields := map[string]field{}
	var pandas struct {
		Columns []struct {
			Name     string `json:"field_name"`
			Type     string `json:"numpy_type"`
			Metadata field
		}
	}
	text, _ := file.Lookup("pandas")
	_ = json.Unmarshal([]byte(text), &pandas) // most files have none
	for _, c := range pandas.Columns {
		if frequency, isPeriod := strings.CutPrefix(c.Type, "period["); isPeriod {
			c.Metadata.Frequency = strings.TrimSuffix(frequency, "]")
		}
		fields[c.Name] = c.Metadata
	}
	text, _ = file.Lookup("ARROW:schema")
	if message, err := base64.StdEncoding.DecodeString(text); err == nil && len(message) > 8 {
		addArrowFields(fields, message)
	}
	return fields
}

// addArrowFields reads a message by Arrow's Message.fbs and Schema.fbs.
func addArrowFields(fields map[string]field, message []byte) {
	const (
		messageHeader, schemaFields                            = 2, 1
		fieldName, fieldTypeKind, fieldType, fieldMetadata     = 0, 2, 3, 6
		timestampKind, timestampZone, metadataKey, metadataVal = 10, 1, 0, 1
	)
	if binary.LittleEndian.Uint32(message) == 0xFFFFFFFF {
		message = message[4:]
	}
	root := flat{bytes: message[4:]}.follow()
	for _, f := range root.slot(messageHeader).follow().slot(schemaFields).tables() {
		name := f.slot(fieldName).text()
		own := fields[name]
		if kind := f.slot(fieldTypeKind); kind.bytes != nil && kind.bytes[kind.at] == timestampKind {
			own.Zone = cmp.Or(f.slot(fieldType).follow().slot(timestampZone).text(), own.Zone)
		}
		for _, pair := range f.slot(fieldMetadata).tables() {
			if pair.slot(metadataKey).text() == "ARROW:extension:metadata" {
				_ = json.Unmarshal([]byte(pair.slot(metadataVal).text()), &own) // other extensions need not be JSON
			}
		}
		fields[name] = own
	}
}

// flat is a position in a FlatBuffer. It has no bytes if it is that of a field that is left out.
type flat struct {
	bytes []byte
	at    int
}

func (f flat) number() int { return int(int32(binary.LittleEndian.Uint32(f.bytes[f.at:]))) }

// follow goes where the offset at the position points.
func (f flat) follow() flat {
	if f.bytes != nil {
		f.at += f.number()
	}
	return f
}

// slot returns a field of the table at the position.
func (f flat) slot(number int) flat {
	if f.bytes == nil {
		return f
	}
	offsets, entry := f.bytes[f.at-f.number():], 4+2*number
	if entry >= int(binary.LittleEndian.Uint16(offsets)) || binary.LittleEndian.Uint16(offsets[entry:]) == 0 {
		return flat{}
	}
	return flat{f.bytes, f.at + int(binary.LittleEndian.Uint16(offsets[entry:]))}
}

func (f flat) text() string {
	if f = f.follow(); f.bytes == nil {
		return ""
	}
	return string(f.bytes[f.at+4:][:f.number()])
}

func (f flat) tables() (tables []flat) {
	f = f.follow()
	for i := 0; f.bytes != nil && i < f.number(); i++ {
		tables = append(tables, flat{f.bytes, f.at + 4 + 4*i}.follow())
	}
	return tables
}

// period writes one of pandas' periods, which count from 1970. A frequency that is no calendar's gives no time.
func period(n int, frequency string) string {
	at := func(months, days int) time.Time {
		return time.Date(1970, time.Month(1+months), 1+days, 0, 0, 0, 0, time.UTC)
	}
	switch frequency {
	case "D":
		return at(0, n).Format(time.DateOnly)
	case "W-SUN":
		year, week := at(0, 7*n-4).ISOWeek()
		return fmt.Sprintf("%d-W%02d", year, week)
	case "W-SAT":
		return at(0, 7*n+2).Format(time.DateOnly)
	case "M":
		return at(n, 0).Format("2006M01")
	case "Q-DEC":
		return fmt.Sprintf("%dQ%d", at(3*n, 0).Year(), (at(3*n, 0).Month()+2)/3)
	case "Y-DEC", "A-DEC":
		return at(12*n, 0).Format("2006")
	}
	return fmt.Sprintf("period %d of frequency %s", n, frequency)
}
