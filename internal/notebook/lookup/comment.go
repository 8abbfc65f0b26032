package lookup

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"reflect"
	"slices"
	"strconv"
)

// Comment returns the comment on the name that a source declares in a line.
func Comment(source string, line int, name string) string {
	files := token.NewFileSet()
	file, _ := parser.ParseFile(files, "", source, parser.ParseComments|parser.SkipObjectResolution)
	var comment string
	ast.PreorderStack(file, nil, func(n ast.Node, above []ast.Node) bool {
		ident, _ := n.(*ast.Ident)
		if ident != nil && ident.Name == name && files.Position(ident.Pos()).Line == line && comment == "" {
			comment = commentAbove(ident, above)
		}
		return true
	})
	return comment
}

// commentAbove takes the comment of a name's own declaration, or else that of its block.
func commentAbove(name *ast.Ident, above []ast.Node) string {
	var comment string
	for _, n := range slices.Backward(above) {
		switch n := n.(type) {
		case *ast.Field:
			return cmp.Or(n.Doc.Text(), n.Comment.Text(), tagComment(n))
		case *ast.FuncDecl:
			if n.Name != name {
				return ""
			}
			return n.Doc.Text()
		case *ast.ValueSpec:
			comment = cmp.Or(n.Doc.Text(), n.Comment.Text())
		case *ast.TypeSpec:
			comment = cmp.Or(n.Doc.Text(), n.Comment.Text())
		case *ast.GenDecl:
			return cmp.Or(comment, n.Doc.Text())
		}
	}
	return ""
}

// tagComment returns what a configuration's field says of itself in graunt.toml.
func tagComment(field *ast.Field) string {
	if field.Tag == nil {
		return ""
	}
	tag, _ := strconv.Unquote(field.Tag.Value)
	return reflect.StructTag(tag).Get("comment")
}
