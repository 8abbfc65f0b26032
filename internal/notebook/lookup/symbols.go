package lookup

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Kind is what a name stands for, in Jupyter's words.
type Kind string

// The kinds.
const (
	Package  Kind = "module"
	Function Kind = "function"
	Type     Kind = "class"
	Value    Kind = "instance"
)

// Symbol is a name. A package has no Object.
type Symbol struct {
	Name   string
	Kind   Kind
	Object types.Object
}

func symbolOf(object types.Object) Symbol {
	s := Symbol{object.Name(), Value, object}
	switch object.(type) {
	case *types.PkgName:
		s.Kind = Package
	case *types.Func, *types.Builtin:
		s.Kind = Function
	case *types.TypeName:
		s.Kind = Type
	}
	return s
}

func byName(p *types.Package) string {
	if p.Path() == "main" {
		return ""
	}
	return p.Name()
}

// Declaration returns a symbol's signature, or a struct's exported fields.
func (s Symbol) Declaration() string {
	structure, isStruct := s.Object.Type().Underlying().(*types.Struct)
	if s.Kind != Type || !isStruct {
		return types.ObjectString(s.Object, byName)
	}
	text := "type " + types.TypeString(s.Object.Type(), byName) + " struct {\n"
	for field := range structure.Fields() {
		if isVisible(field) {
			text += "\t" + field.Name() + " " + types.TypeString(field.Type(), byName) + "\n"
		}
	}
	return text + "}"
}

func isVisible(o types.Object) bool {
	return o.Exported() || o.Pkg() == nil || o.Pkg().Path() == "main"
}

// AtCursor returns what could stand for [Cursor] in a program, and whether that follows a dot or names a field.
func AtCursor(files *token.FileSet, imports types.Importer, source string) (symbols []Symbol, isMember bool) {
	file, err := parser.ParseFile(files, "", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, false
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
	// The cursor itself is an error, and the checker goes on past it.
	main, _ := (&types.Config{Importer: imports, Error: func(error) {}}).Check("main", files, []*ast.File{file}, info)
	var objects []types.Object
	ast.PreorderStack(file, nil, func(n ast.Node, above []ast.Node) bool {
		if name, _ := n.(*ast.Ident); name != nil && name.Name == Cursor {
			if objects, isMember = members(info, name, above); !isMember {
				objects = inScope(main.Scope().Innermost(name.Pos()), name.Pos())
			}
		}
		return true
	})
	for _, o := range objects {
		if isVisible(o) {
			symbols = append(symbols, symbolOf(o))
		}
	}
	return symbols, isMember
}

func members(info *types.Info, name *ast.Ident, above []ast.Node) ([]types.Object, bool) {
	parent := above[len(above)-1]
	if pair, _ := parent.(*ast.KeyValueExpr); pair != nil && pair.Key == name {
		parent = above[len(above)-2]
	}
	switch parent := parent.(type) {
	case *ast.CompositeLit:
		if t := info.TypeOf(parent); t != nil && parent.Type != name {
			fields := fieldsOf(t, 0)
			return fields, len(fields) > 0
		}
	case *ast.SelectorExpr:
		if parent.Sel != name {
			break
		}
		qualifier, _ := parent.X.(*ast.Ident)
		if imported, _ := info.Uses[qualifier].(*types.PkgName); imported != nil {
			return objectsOf(imported.Imported().Scope()), true
		}
		if t := info.TypeOf(parent.X); t != nil {
			const deepestEmbedding = 5
			return slices.Concat(fieldsOf(t, deepestEmbedding), methodsOf(t), methodsOf(types.NewPointer(t))), true
		}
		return nil, true
	}
	return nil, false
}

func fieldsOf(t types.Type, depth int) []types.Object {
	if pointer, _ := t.Underlying().(*types.Pointer); pointer != nil {
		t = pointer.Elem()
	}
	structure, _ := t.Underlying().(*types.Struct)
	if structure == nil {
		return nil
	}
	var own, promoted []types.Object
	for field := range structure.Fields() {
		if own = append(own, field); field.Embedded() && depth > 0 {
			promoted = append(promoted, fieldsOf(field.Type(), depth-1)...)
		}
	}
	return append(own, promoted...)
}

func methodsOf(t types.Type) []types.Object {
	var all []types.Object
	for method := range types.NewMethodSet(t).Methods() {
		all = append(all, method.Obj())
	}
	return all
}

func objectsOf(scope *types.Scope) []types.Object {
	var all []types.Object
	for _, name := range scope.Names() {
		all = append(all, scope.Lookup(name))
	}
	return all
}

func inScope(innermost *types.Scope, at token.Pos) []types.Object {
	var all []types.Object
	for scope := innermost; scope != nil; scope = scope.Parent() {
		for _, o := range objectsOf(scope) {
			if _, found := innermost.LookupParent(o.Name(), at); found == o {
				all = append(all, o)
			}
		}
	}
	return all
}

// Starting returns the symbols that start so, each name once. The case counts, unless nothing then matches.
func Starting(symbols []Symbol, prefix string) []Symbol {
	for _, fold := range []func(string) string{strings.Clone, strings.ToLower} {
		matches := slices.DeleteFunc(slices.Clone(symbols), func(s Symbol) bool {
			isOurs := strings.HasPrefix(s.Name, "graunt_") || strings.Contains(s.Name, " ")
			return isOurs || !strings.HasPrefix(fold(s.Name), fold(prefix))
		})
		if len(matches) > 0 {
			slices.SortStableFunc(matches, func(a, b Symbol) int { return cmp.Compare(a.Name, b.Name) })
			return slices.CompactFunc(matches, func(a, b Symbol) bool { return a.Name == b.Name })
		}
	}
	return nil
}
