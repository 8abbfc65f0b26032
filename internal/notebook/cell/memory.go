package cell

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
)

// Memory holds the declarations of the cells so far. Its zero value is empty,
// and it never changes, so a cell that fails to compile leaves it as it was.
type Memory struct {
	declarations []declaration
	// imports holds each path by the name that it was given or presumably has.
	imports map[string]string
}

type declaration struct {
	// text starts with a line comment that says where it came from.
	text string
	// names holds where in text each declared name stands. A method is T.Name.
	names map[string]span
	// first is the name that it is sorted by.
	first string
}

type span struct{ from, to int }

// Program is a cell with everything remembered before it.
type Program struct {
	// Body is the declarations, with func main and without imports.
	Body string
	// Imports are those written in the cells, whether or not Body uses them.
	Imports map[string]string
}

// With returns the memory after a cell's code, and the cell's program. The
// program is nil if the code is empty. The label is the code's in a [Register].
func (m Memory) With(label int, code string) (Memory, *Program, error) {
	source := fmt.Sprintf("package main\n//line %s:1:1\n%s", fileName(label), code)
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, parser.SkipObjectResolution|parser.ParseComments)
	if err != nil {
		return m, nil, syntaxError(err)
	}
	if len(file.Decls) == 0 {
		return m, nil, nil
	}
	next := Memory{slices.Clone(m.declarations), map[string]string{flagPackage: "flag"}}
	maps.Copy(next.imports, m.imports)
	for _, spec := range file.Imports {
		next.addImport(spec)
	}
	var own []declaration
	main := "func main() {}"
	for _, decl := range file.Decls {
		for _, d := range (cutter{files, source}).declarations(decl) {
			if _, isMain := d.names["main"]; isMain {
				main = d.text
				continue
			}
			// Only earlier cells give way: a name twice in one cell is for the compiler to report.
			next.forget(d)
			own = append(own, d)
		}
	}
	next.declarations = append(next.declarations, own...)
	// As under GoNB, variables and init functions run in the order of their names, however the cells were run.
	slices.SortStableFunc(next.declarations, func(a, b declaration) int { return strings.Compare(a.first, b.first) })
	var body strings.Builder
	for _, d := range next.declarations {
		body.WriteString(d.text + "\n")
	}
	return next, &Program{body.String() + main + "\n", next.imports}, nil
}

var versionSuffix = lazy.Regexp(`[/.]v\d+$`)

// PresumedName returns the name that a package most likely has.
func PresumedName(importPath string) string {
	name := strings.TrimPrefix(path.Base(versionSuffix.ReplaceAllString(importPath, "")), "go-")
	if end := strings.IndexAny(name, "-."); end >= 0 {
		return name[:end]
	}
	return name
}

func (m *Memory) addImport(spec *ast.ImportSpec) {
	importPath, _ := strconv.Unquote(spec.Path.Value)
	switch {
	case spec.Name == nil:
		m.imports[PresumedName(importPath)] = importPath
	case spec.Name.Name == "_" || spec.Name.Name == ".":
		m.imports[spec.Name.Name+" "+importPath] = importPath
	default:
		m.imports[spec.Name.Name] = importPath
	}
}

// forget drops what a new declaration replaces. In a declaration of several
// names, such as a block of constants, only the replaced ones become _.
func (m *Memory) forget(newer declaration) {
	kept := m.declarations[:0]
	for _, d := range m.declarations {
		for name := range newer.names {
			if at, ok := d.names[name]; ok {
				d.text = d.text[:at.from] + "_" + strings.Repeat(" ", at.to-at.from-1) + d.text[at.to:]
				d.names = maps.Clone(d.names)
				delete(d.names, name)
			}
		}
		if len(d.names) > 0 {
			kept = append(kept, d)
		}
	}
	m.declarations = kept
}

// cutter cuts declarations out of a parsed cell.
type cutter struct {
	files  *token.FileSet
	source string
}

func (c cutter) declarations(decl ast.Decl) []declaration {
	if f, ok := decl.(*ast.FuncDecl); ok {
		return []declaration{c.function(f)}
	}
	general, _ := decl.(*ast.GenDecl)
	var all []declaration
	var constants []*ast.Ident
	for _, spec := range general.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			all = append(all, c.cut("type ", spec, "", spec.Name))
		case *ast.ValueSpec:
			if general.Tok == token.CONST {
				constants = append(constants, spec.Names...)
			} else {
				all = append(all, c.cut(compilerLines(cmp.Or(spec.Doc, general.Doc))+"var ", spec, "", spec.Names...))
			}
		}
	}
	if len(constants) > 0 {
		all = append(all, c.cut("", general, "", constants...)) // whole, for the sake of iota
	}
	return all
}

func (c cutter) function(f *ast.FuncDecl) declaration {
	owner := ""
	if f.Recv != nil {
		ast.Inspect(f.Recv, func(n ast.Node) bool {
			if field, ok := n.(*ast.Field); ok {
				name, _, _ := strings.Cut(c.text(field.Type), "[")
				owner = strings.Trim(name, "*() ") + "."
			}
			return owner == ""
		})
	}
	d := c.cut(compilerLines(f.Doc), f, owner, f.Name)
	if at := d.names[f.Name.Name]; f.Recv == nil && strings.HasPrefix(f.Name.Name, "init_") {
		// GoNB's way to let several cells each have an init.
		d.text = d.text[:at.from] + "init" + strings.Repeat(" ", at.to-at.from-len("init")) + d.text[at.to:]
	}
	return d
}

// compilerLines returns those of a comment that the compiler obeys, such as //go:embed.
func compilerLines(comment *ast.CommentGroup) (lines string) {
	for i := 0; comment != nil && i < len(comment.List); i++ {
		if text := comment.List[i].Text; strings.HasPrefix(text, "//go:") {
			lines += text + "\n"
		}
	}
	return lines
}

func (c cutter) offset(p token.Pos) int { return c.files.PositionFor(p, false).Offset }

func (c cutter) text(n ast.Node) string { return c.source[c.offset(n.Pos()):c.offset(n.End())] }

func (c cutter) cut(keyword string, node ast.Node, owner string, names ...*ast.Ident) declaration {
	prefix := keyword + LineComment(c.files.Position(node.Pos()))
	d := declaration{prefix + c.text(node), map[string]span{}, owner + names[0].Name}
	for _, name := range names {
		key, from := owner+name.Name, len(prefix)+c.offset(name.Pos())-c.offset(node.Pos())
		if name.Name == "_" {
			key = c.text(node) // so that running its cell again replaces it
		}
		d.names[key] = span{from, from + len(name.Name)}
	}
	return d
}

// LineComment returns the comment that tells the compiler where the text after it came from.
func LineComment(p token.Position) string {
	return fmt.Sprintf("/*line %s:%d:%d*/", p.Filename, p.Line, max(p.Column, 1))
}
