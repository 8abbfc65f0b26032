package cell

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
)

// Qualifiers returns each undeclared name that the program uses as a package,
// with the symbols that it takes from it.
func (p *Program) Qualifiers() map[string][]string {
	qualifiers := map[string][]string{}
	file, _ := parser.ParseFile(token.NewFileSet(), "", "package main\n"+p.Body, 0)
	ast.Inspect(file, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			// The parser's own resolution is enough here, and needs no imports loaded.
			if name, ok := selector.X.(*ast.Ident); ok && name.Obj == nil {
				qualifiers[name.Name] = append(qualifiers[name.Name], selector.Sel.Name)
			}
		}
		return true
	})
	return qualifiers
}

// Variables returns the package's variables that main assigns to, and those that it uses without setting them first.
// Each has its name and the place of its declaration, so that one that is declared anew is another.
func (p *Program) Variables() (assigned, used []Variable) {
	files := token.NewFileSet()
	file, _ := parser.ParseFile(files, "", "package main\n"+p.Body, 0)
	variableOf := func(n ast.Node) (Variable, bool) {
		name, _ := n.(*ast.Ident)
		if name == nil || name.Obj == nil || name.Obj.Kind != ast.Var || file.Scope.Lookup(name.Name) != name.Obj {
			return Variable{}, false
		}
		return Variable{name.Name, files.Position(name.Obj.Pos()).String()}, true
	}
	var set []Variable
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		var targets []ast.Expr
		switch statement := n.(type) {
		case *ast.IncDecStmt:
			targets = []ast.Expr{statement.X}
		case *ast.AssignStmt:
			targets = statement.Lhs
			for _, value := range statement.Rhs {
				ast.Inspect(value, visit)
			}
			if v, ok := variableOf(targets[0]); ok && statement.Tok == token.ASSIGN {
				set = append(set, v)
			}
		}
		for _, target := range targets {
			if v, ok := variableOf(rootOf(target)); ok {
				assigned = append(assigned, v)
			}
		}
		if v, ok := variableOf(n); ok && !slices.Contains(set, v) && !slices.Contains(used, v) {
			used = append(used, v)
		}
		return true
	}
	ast.Inspect(file.Decls[len(file.Decls)-1], visit)
	return assigned, used
}

// Variable is one that a cell declared outside any function.
type Variable struct {
	Name, declared string
}

// rootOf returns the x of x.f[i].
func rootOf(e ast.Expr) ast.Expr {
	switch part := e.(type) {
	case *ast.SelectorExpr:
		return rootOf(part.X)
	case *ast.IndexExpr:
		return rootOf(part.X)
	}
	return e
}
