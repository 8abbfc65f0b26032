package executor

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/safefile"
)

// Linking takes seconds, and running a cell often a tenth of one. So when the
// cells are known beforehand, each becomes a package of one program, and a
// variable picks the cell to run. A cell that cannot go in is built alone.

const selectorVariable = "GRAUNT_CELL"

// sourcesAhead returns the programs of the cells up to the first that could change the build.
func (s *Session) sourcesAhead(ctx context.Context, memory cell.Memory, upcoming []cell.Cell) []string {
	var sources []string
	for _, c := range upcoming {
		directives, code := c.Split()
		if slices.ContainsFunc(directives, func(d cell.Directive) bool { return !keepsBuilds(d) }) {
			break
		}
		next, program, err := memory.With(s.register.Label(code), code)
		if err != nil {
			break
		}
		if memory = next; program != nil {
			sources = append(sources, s.source(ctx, program))
		}
	}
	return sources
}

func (s *Session) linkTogether(ctx context.Context, sources []string) {
	s.linked = map[string]*executable{}
	for _, source := range sources {
		s.linked[source] = nil
	}
	if len(sources) < 2 {
		return
	}
	const folder = "together"
	program := filepath.Join(s.buildDir, "cells")
	imports := s.load(ctx, sources...)
	var packages []safefile.File
	var head, cases strings.Builder
	linked := map[string]*executable{}
	for i, source := range sources {
		name := "cell" + strconv.Itoa(i)
		if text, ok := asPackage(imports.files, imports, name, source); ok {
			packages = append(packages, safefile.File{Name: name + "/cell.go", Content: []byte(text)})
			fmt.Fprintf(&head, "import %q\n", moduleName+"/"+folder+"/"+name)
			fmt.Fprintf(&cases, "case %q: %[1]s.%s()\n", name, entryPoint)
			linked[source] = &executable{program, name}
		}
	}
	main := fmt.Sprintf("package main\nimport \"os\"\n%sfunc main() {\nswitch os.Getenv(%q) {\n%s}\n}\n", &head, selectorVariable, &cases)
	dir := filepath.Join(s.buildDir, folder)
	defer func() { _ = os.RemoveAll(dir) }()
	if safefile.WriteAll(dir, append(packages, safefile.File{Name: "main.go", Content: []byte(main)})...) == nil && s.compile(ctx, program, "./"+folder) == nil {
		maps.Copy(s.linked, linked)
	}
}

const entryPoint = "Graunt_run"

// asPackage rewrites a main program as a package that does nothing until its
// entry point is called: initialisers and init functions move there, in the order that Go would run them.
func asPackage(files *token.FileSet, imports types.Importer, name, source string) (string, bool) {
	file, info, ok := typeCheck(files, imports, source)
	if !ok || dependsOnBeingMain(file, source) {
		return "", false
	}
	r := rewriter{files: files, source: source, aliases: map[string]string{}}
	var body, entry strings.Builder
	for _, initialiser := range info.InitOrder {
		targets := make([]string, len(initialiser.Lhs))
		for i, v := range initialiser.Lhs {
			targets[i] = v.Name()
		}
		fmt.Fprintf(&entry, "%s = %s\n", strings.Join(targets, ", "), r.located(initialiser.Rhs))
	}
	for i, decl := range file.Decls {
		switch d := decl.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil && d.Name.Name == "init" {
				fmt.Fprintf(&body, "func graunt_init%d() %s\n", i, r.located(d.Body))
				fmt.Fprintf(&entry, "graunt_init%d()\n", i)
				continue
			}
		case *ast.GenDecl:
			if d.Tok == token.VAR {
				body.WriteString(r.bareVariables(d, info))
				continue
			}
		}
		body.WriteString(r.located(decl) + "\n")
	}
	text := "package " + name + "\n"
	for _, importPath := range slices.Sorted(maps.Keys(r.aliases)) {
		if strings.Contains("/"+importPath+"/", "/internal/") {
			return "", false
		}
		text += fmt.Sprintf("import %s %q\n", r.aliases[importPath], importPath)
	}
	text += fmt.Sprintf("%sfunc %s() {\n%smain()\n}\n", &body, entryPoint, &entry)
	// A variable's type may be one that cannot be written here.
	_, _, ok = typeCheck(files, imports, text)
	return text, ok
}

func typeCheck(files *token.FileSet, imports types.Importer, source string) (*ast.File, *types.Info, bool) {
	file, err := parser.ParseFile(files, "", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, nil, false
	}
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}}
	_, err = (&types.Config{Importer: imports}).Check("main", files, []*ast.File{file}, info)
	return file, info, err == nil
}

// dependsOnBeingMain reports a program that might print the name of its own
// package, that imports for a side effect which the other cells must not see, or that has lines for the compiler.
func dependsOnBeingMain(file *ast.File, source string) bool {
	if strings.Contains(source, "\n//go:") {
		return true
	}
	showsTypes := strings.Contains(source, "%T") || strings.Contains(source, "%#") || strings.Contains(source, `"reflect"`)
	return showsTypes && strings.Contains(source, "\ntype ") || slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool {
		return spec.Name.Name == "_" || strings.Contains(spec.Path.Value, "gonbui")
	})
}

type rewriter struct {
	files  *token.FileSet
	source string
	// aliases name the packages that the variables' types come from.
	aliases map[string]string
}

func (r rewriter) located(n ast.Node) string {
	text := r.source[r.files.PositionFor(n.Pos(), false).Offset:r.files.PositionFor(n.End(), false).Offset]
	if position := r.files.Position(n.Pos()); position.Filename != "" {
		return cell.LineComment(position) + text
	}
	return text
}

// bareVariables declares the variables with their types, and without values.
func (r rewriter) bareVariables(decl *ast.GenDecl, info *types.Info) string {
	var b strings.Builder
	for _, spec := range decl.Specs {
		values := spec.(*ast.ValueSpec)
		for _, name := range values.Names {
			if values.Type != nil {
				fmt.Fprintf(&b, "var %s %s\n", name.Name, r.located(values.Type))
			} else if name.Name != "_" {
				fmt.Fprintf(&b, "var %s %s\n", name.Name, types.TypeString(info.Defs[name].Type(), r.alias))
			}
		}
	}
	return b.String()
}

func (r rewriter) alias(p *types.Package) string {
	if p.Path() != "main" && r.aliases[p.Path()] == "" {
		r.aliases[p.Path()] = "graunt_package" + strconv.Itoa(len(r.aliases))
	}
	return r.aliases[p.Path()]
}
