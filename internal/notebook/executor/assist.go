package executor

import (
	"context"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/lookup"
)

// Complete returns the names that could stand at a byte of a
// cell's source, and where the one that is begun there starts.
func (s *Session) Complete(ctx context.Context, source string, cursor int) (symbols []lookup.Symbol, start int) {
	start, end := lookup.Word(source, cursor)
	return lookup.Starting(s.symbolsAt(ctx, source, start, end), source[start:cursor]), start
}

// Inspect returns the declaration and the comment of the name at a byte of a cell's source or, if
// there is none, of the function whose call that is in. It is empty if nothing is found.
func (s *Session) Inspect(ctx context.Context, source string, cursor int) string {
	for _, at := range []int{cursor, lookup.Callee(source, cursor)} {
		start, end := lookup.Word(source, at)
		if start == end {
			continue
		}
		name, symbols := source[start:end], s.symbolsAt(ctx, source, start, end)
		i := slices.IndexFunc(symbols, func(symbol lookup.Symbol) bool { return symbol.Name == name })
		switch {
		case i >= 0 && symbols[i].Kind == lookup.Package:
			return s.describePackage(ctx, source[:end]+".")
		case i >= 0:
			return strings.TrimSpace(symbols[i].Declaration() + "\n\n" + s.commentOn(symbols[i]))
		}
	}
	return ""
}

// symbolsAt returns all that could stand in place of source[start:end].
func (s *Session) symbolsAt(ctx context.Context, source string, start, end int) []lookup.Symbol {
	for _, mended := range lookup.Mended(source[:start], source[end:]) {
		_, code := cell.Cell{Source: mended}.Split()
		_, program, err := s.memory.With(s.register.Draft(code), code)
		if err != nil || program == nil {
			continue
		}
		text := s.source(ctx, program)
		imports := s.load(ctx, text)
		symbols, isMember := lookup.AtCursor(imports.files, imports, text)
		if isMember || len(symbols) == 0 {
			return symbols
		}
		for name := range program.Imports {
			symbols = append(symbols, lookup.Symbol{Name: name, Kind: lookup.Package})
		}
		return append(symbols, s.index(ctx).names()...)
	}
	return nil
}

func (s *Session) commentOn(symbol lookup.Symbol) string {
	if symbol.Object.Pkg() == nil {
		return ""
	}
	at := s.compiled.files.Position(symbol.Object.Pos())
	if code, isCell := s.register.Code(at.Filename); isCell {
		return lookup.Comment("package main\n"+code, at.Line+1, symbol.Name)
	}
	file := filepath.Join(s.compiled.dirs[symbol.Object.Pkg().Path()], filepath.Base(at.Filename))
	source, _ := os.ReadFile(file) // without it there is no comment
	return lookup.Comment(string(source), at.Line, symbol.Name)
}

// describePackage takes a source that ends in the package's name and a dot.
func (s *Session) describePackage(ctx context.Context, source string) string {
	members := s.symbolsAt(ctx, source, len(source), len(source))
	if len(members) == 0 {
		return ""
	}
	path := members[0].Object.Pkg().Path()
	names, _ := filepath.Glob(filepath.Join(s.compiled.dirs[path], "*.go"))
	for _, name := range names {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.PackageClauseOnly|parser.ParseComments)
		if err == nil && strings.HasPrefix(file.Doc.Text(), "Package ") {
			return `import "` + path + "\"\n\n" + strings.TrimSpace(file.Doc.Text())
		}
	}
	return `import "` + path + `"`
}
