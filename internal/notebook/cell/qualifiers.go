package cell

import (
	"go/ast"
	"go/parser"
	"go/token"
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
