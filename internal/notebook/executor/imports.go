package executor

import (
	"cmp"
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/lookup"
)

// source returns the program as a file, with the imports that it uses and no others.
func (s *Session) source(ctx context.Context, program *cell.Program) string {
	var b strings.Builder
	b.WriteString("package main\n")
	for _, name := range slices.Sorted(maps.Keys(program.Imports)) {
		if special, _, ok := strings.Cut(name, " "); ok {
			fmt.Fprintf(&b, "import %s %q\n", special, program.Imports[name])
		}
	}
	qualifiers := program.Qualifiers()
	for _, name := range slices.Sorted(maps.Keys(qualifiers)) {
		importPath := program.Imports[name]
		if importPath == "" {
			importPath = s.findPackage(ctx, name, qualifiers[name], slices.Collect(maps.Values(program.Imports)))
		}
		if importPath != "" {
			fmt.Fprintf(&b, "import %s %q\n", name, importPath)
		}
	}
	return b.String() + program.Body
}

// packageIndex finds packages by name, in the standard library and in the
// modules that the cells' workspace uses. goimports would do it as a library,
// but only for the module of the process's own folder.
type packageIndex struct {
	candidates []*candidate
	hasModules bool
}

// findPackage looks beyond the standard library only if it must, since listing the modules takes a while.
func (s *Session) findPackage(ctx context.Context, name string, symbols, imported []string) string {
	if importPath, hasAll := s.standardIndex(ctx).find(name, symbols, imported); hasAll {
		return importPath
	}
	importPath, _ := s.index(ctx).find(name, symbols, imported)
	return importPath
}

type candidate struct {
	importPath, dir string
	// rank prefers the standard library, then the workspace, then its dependencies.
	rank int

	name     string
	exported map[string]bool
}

func (s *Session) standardIndex(ctx context.Context) *packageIndex {
	if s.packages == nil {
		s.packages = &packageIndex{}
		if root, err := s.goTool(ctx, "env", "GOROOT"); err == nil {
			s.packages.walk("", filepath.Join(strings.TrimSpace(root), "src"), 0)
		}
	}
	return s.packages
}

func (s *Session) index(ctx context.Context) *packageIndex {
	index := s.standardIndex(ctx)
	if index.hasModules {
		return index
	}
	index.hasModules = true
	// Whatever cannot be listed is simply not found, which the compiler then says.
	listed, _ := s.goTool(ctx, "list", "-e", "-deps", "-f", "{{with .Module}}{{.Main}} {{.Path}} {{.Dir}}{{end}}", "work")
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(listed, "\n"))) {
		if f := strings.SplitN(line, " ", 3); len(f) == 3 && f[1] != moduleName && f[2] != "" {
			index.walk(f[1], f[2], map[string]int{"true": 1, "false": 2}[f[0]])
		}
	}
	return index
}

func (x *packageIndex) walk(module, root string, rank int) {
	_ = filepath.WalkDir(root+string(filepath.Separator), func(dir string, entry fs.DirEntry, _ error) error {
		if entry == nil || !entry.IsDir() {
			return nil
		}
		relative, _ := filepath.Rel(root, dir)
		if name := entry.Name(); relative != "." && (slices.Contains([]string{"internal", "testdata", "vendor", "cmd"}, name) || name[0] == '.' || name[0] == '_') {
			return filepath.SkipDir
		}
		x.candidates = append(x.candidates, &candidate{importPath: path.Join(module, filepath.ToSlash(relative)), dir: dir, rank: rank})
		return nil
	})
}

// find returns the best package of that name that exports all the symbols or,
// so that the compiler names the wrong one, the most of them. A package that the
// cells import is looked at whatever its path suggests.
func (x *packageIndex) find(name string, symbols, imported []string) (importPath string, hasAll bool) {
	var best *candidate
	bestScore := 0
	for _, c := range x.candidates {
		if cell.PresumedName(c.importPath) != name && !slices.Contains(imported, c.importPath) {
			continue
		}
		c.load()
		score := 0
		for _, symbol := range symbols {
			if c.name == name && (c.exported[symbol] || symbol == lookup.Cursor) {
				score++
			}
		}
		if score > bestScore || score > 0 && score == bestScore && cmp.Or(c.rank-best.rank, len(c.importPath)-len(best.importPath)) < 0 {
			best, bestScore = c, score
		}
	}
	if best == nil {
		return "", false
	}
	return best.importPath, bestScore == len(symbols)
}

func (c *candidate) load() {
	if c.exported != nil {
		return
	}
	c.exported = map[string]bool{}
	names, _ := filepath.Glob(filepath.Join(c.dir, "*.go"))
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil || file.Name.Name == "main" {
			continue
		}
		c.name = file.Name.Name
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				c.exported[n.Name.Name] = c.exported[n.Name.Name] || n.Recv == nil
			case *ast.TypeSpec:
				c.exported[n.Name.Name] = true
			case *ast.ValueSpec:
				for _, ident := range n.Names {
					c.exported[ident.Name] = true
				}
			case *ast.File, *ast.GenDecl:
				return true
			}
			return false
		})
	}
}

// names returns those of the packages that a cell can use without importing them: the library's, and Go's own.
func (x *packageIndex) names() []lookup.Symbol {
	var all []lookup.Symbol
	for _, c := range x.candidates {
		if c.rank <= 1 && c.importPath != "." {
			all = append(all, lookup.Symbol{Name: cell.PresumedName(c.importPath), Kind: lookup.Package})
		}
	}
	return all
}
