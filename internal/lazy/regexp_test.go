package lazy

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A faulty expression would otherwise show only when some input first reaches it.
func TestEveryLiteralExpressionCompiles(t *testing.T) {
	files, compiled := token.NewFileSet(), 0
	compile := func(node ast.Node) {
		call, isCall := node.(*ast.CallExpr)
		if !isCall || types.ExprString(call.Fun) != "lazy.Regexp" {
			return
		}
		literal, err := types.Eval(token.NewFileSet(), nil, token.NoPos, types.ExprString(call.Args[0]))
		if err != nil {
			return // it is built from named parts
		}
		compiled++
		if _, err := regexp.Compile(constant.StringVal(literal.Value)); err != nil {
			t.Errorf("%s: %v", files.Position(call.Pos()), err)
		}
	}
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			compile(node)
		}
		return nil
	})
	if err != nil || compiled < 50 {
		t.Errorf("%d expressions were found, with the error %v", compiled, err)
	}
}
