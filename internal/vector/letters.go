package vector

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"

	"example.org/graunt/internal/typeface"
)

// Letters draws the characters that a face lacks, and remembers those that it could not. Goroutines may share one.
type Letters struct {
	// Fallback is the author's font, if there is one.
	Fallback *typeface.Font

	mutex             sync.Mutex
	missing, unshaped []rune
}

// Set returns the marks with each text split where its face lacks a character.
// What no font has stays in a mark of its own, with the character that it StandsFor.
func (l *Letters) Set(marks []Mark) []Mark {
	set := make([]Mark, 0, len(marks))
	for _, m := range marks {
		if strings.ContainsFunc(m.Text, needsShaping) {
			l.remember(&l.unshaped, []rune(m.Text)[slices.IndexFunc([]rune(m.Text), needsShaping)])
		}
		if m.Face.Has(m.Text) {
			set = append(set, m)
			continue
		}
		for rest := m.Text; rest != ""; {
			run := m
			run.Text = l.firstRun(m.Face, rest)
			set = append(set, l.setRun(run)...)
			m.At = m.along(m.Face.Width(run.Text, m.Size), 0)
			rest = rest[len(run.Text):]
		}
	}
	return set
}

// along returns the point so far along a text's baseline, and so far above it.
func (m Mark) along(forward, up float64) Point {
	sin, cos := math.Sincos(m.Degrees * math.Pi / 180)
	return Point{m.At.X + forward*cos - up*sin, m.At.Y - forward*sin - up*cos}
}

// fontOf returns the font of outlines that draws a character, if one does.
func (l *Letters) fontOf(face typeface.Face, r rune) *typeface.Font {
	switch face.Glyph(r).Source {
	case typeface.Symbol:
		return typeface.Symbols()
	case typeface.Absent:
		if _, ok := l.Fallback.Outline(r); ok {
			return l.Fallback
		}
	default:
	}
	return nil
}

// firstRun returns the start of a text that is all drawn in one way.
func (l *Letters) firstRun(face typeface.Face, text string) string {
	var source typeface.Source
	var font *typeface.Font
	for i, r := range text {
		ownSource, ownFont := face.Glyph(r).Source, l.fontOf(face, r)
		if i > 0 && (ownSource != source || ownFont != font || source != typeface.Own && font == nil) {
			return text[:i]
		}
		source, font = ownSource, ownFont
	}
	return text
}

func (l *Letters) setRun(m Mark) []Mark {
	first := []rune(m.Text)[0]
	glyph, font := m.Face.Glyph(first), l.fontOf(m.Face, first)
	switch {
	case glyph.Source == typeface.Own:
	case font != nil:
		hidden := m
		hidden.Hidden, hidden.StandsFor = true, m.Text
		return []Mark{m.outline(font), hidden}
	case glyph.Source == typeface.Absent:
		l.remember(&l.missing, first)
		m.StandsFor, m.Text = m.Text, string(typeface.Placeholder)
	case glyph.Advance == 0:
		return nil
	case glyph.Text == "":
		m.Text = " "
	default:
		m.At = m.along(0, glyph.Rise*m.Size)
		m.StandsFor, m.Text, m.Size = m.Text, glyph.Text, m.Size*glyph.Scale
	}
	return []Mark{m}
}

// outline returns a text as a filled path, narrowed if the font needs more room than the face gives it.
func (m Mark) outline(font *typeface.Font) Mark {
	var natural float64
	for _, r := range m.Text {
		advance, _ := font.Advance(r)
		natural += advance
	}
	narrowing := 1.0
	if room := m.Face.Width(m.Text, 1); natural > room {
		narrowing = room / natural
	}
	shape := Mark{Color: m.Color, Manner: m.Manner}
	var x float64
	for _, r := range m.Text {
		segments, _ := font.Outline(r)
		for _, s := range segments {
			var p [3]Point
			for i, arg := range s.Args {
				forward := (x + float64(arg.X)/typeface.OutlineUnits) * narrowing
				p[i] = m.along(forward*m.Size, -float64(arg.Y)/typeface.OutlineUnits*m.Size)
			}
			shape.Path = append(shape.Path, segmentOf(s.Op, p, shape.Path))
		}
		advance, _ := font.Advance(r)
		x += advance
	}
	return shape
}

func segmentOf(op sfnt.SegmentOp, p [3]Point, before []Segment) Segment {
	switch {
	case op == sfnt.SegmentOpMoveTo || len(before) == 0:
		return Segment{Verb: Move, To: p[0]}
	case op == sfnt.SegmentOpLineTo:
		return Segment{Verb: Line, To: p[0]}
	case op == sfnt.SegmentOpQuadTo:
		return Quadratic(before[len(before)-1].To, p[0], p[1])
	}
	return Segment{Curve, p[2], p[0], p[1]}
}

// Outlined returns the marks with all text as paths.
func (l *Letters) Outlined(marks []Mark) []Mark {
	var outlined []Mark
	for _, m := range l.Set(marks) {
		if m.Text != "" && !m.Hidden {
			m = m.outline(m.Face.Font())
		}
		if len(m.Path) > 0 || m.Image != nil {
			outlined = append(outlined, m)
		}
	}
	return outlined
}

// needsShaping reports a character of a script whose letters join, change places, or run from right to left.
func needsShaping(r rune) bool {
	const hebrew, endOfMyanmar = 0x590, 0x109f
	return r >= hebrew && r <= endOfMyanmar && !unicode.In(r, unicode.Thai, unicode.Lao) || unicode.Is(unicode.Khmer, r)
}

func (l *Letters) remember(list *[]rune, r rune) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if at, isKnown := slices.BinarySearch(*list, r); !isKnown {
		*list = slices.Insert(*list, at, r)
	}
}

// Warnings names the characters that were not drawn as they should be. remedy says how to name a font.
func (l *Letters) Warnings(remedy string) []string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	var warnings []string
	if len(l.missing) > 0 {
		if l.Fallback != nil {
			remedy = "name a font that has them too"
		}
		warnings = append(warnings, fmt.Sprintf("the fonts lack %s, which a PDF or a picture shows as □; %s",
			named(l.missing), remedy))
	}
	if len(l.unshaped) > 0 {
		warnings = append(warnings, fmt.Sprintf("a PDF or a picture sets letters one by one from the left, "+
			"which is wrong for the script of %s; use the format docx or html for such text", named(l.unshaped)))
	}
	return warnings
}

func named(characters []rune) string {
	const most = 30
	var names []string
	for _, r := range characters[:min(len(characters), most)] {
		if unicode.IsGraphic(r) && norm.NFC.PropertiesString(string(r)).BoundaryBefore() {
			names = append(names, fmt.Sprintf("%c (%U)", r, r))
		} else {
			names = append(names, fmt.Sprintf("%U", r))
		}
	}
	if len(characters) > most {
		names = append(names, fmt.Sprint("and ", len(characters)-most, " more"))
	}
	return strings.Join(names, ", ")
}
