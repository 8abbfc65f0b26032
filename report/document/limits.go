package document

import (
	"errors"
	"fmt"
	"text/template"
	"text/template/parse"

	"github.com/yuin/goldmark/ast"
)

// The studies' templates have about 10 kB and 200 actions, and nest two deep.
const (
	// MaxSize is the most bytes that a template may have, before and after its actions run.
	MaxSize    = 4 << 20
	maxActions = 100_000
	maxNesting = 50
)

// refusedFunctions are text/template's own ways to build text, with which a few lines could fill the memory.
func refusedFunctions() template.FuncMap {
	refused := template.FuncMap{}
	for _, name := range []string{"print", "printf", "println", "html", "js", "urlquery"} {
		refused[name] = func(...any) (string, error) {
			return "", fmt.Errorf("a template cannot use %s; insert text with value", name)
		}
	}
	return refused
}

// cost adds up what a template would do, before it runs.
type cost struct {
	*template.Template
	actions, bytes int
}

func (c *cost) add(node parse.Node, depth int) error {
	fail := func(cause error) error {
		place, _ := c.ErrorContext(node)
		return fmt.Errorf("%s: %w", place, cause)
	}
	if list, isList := node.(*parse.ListNode); isList && list == nil {
		return nil
	}
	if c.actions++; depth > 2*maxNesting {
		return fail(fmt.Errorf("the template calls itself, or nests over the limit of %d levels", maxNesting))
	} else if c.actions > maxActions || c.bytes > MaxSize {
		return fail(fmt.Errorf("the template expands past the limit of %d actions or %d MiB", maxActions, MaxSize>>20))
	}
	var inner []parse.Node
	switch n := node.(type) {
	case *parse.TextNode:
		c.bytes += len(n.Text)
	case *parse.ActionNode:
		c.bytes += len(n.String())
	case *parse.ListNode:
		inner = n.Nodes
	case *parse.IfNode:
		inner = []parse.Node{n.List, n.ElseList}
	case *parse.WithNode:
		inner = []parse.Node{n.List, n.ElseList}
	case *parse.RangeNode:
		return fail(errors.New("a template has no loops; place a family of exhibits by its name"))
	case *parse.TemplateNode:
		if called := c.Lookup(n.Name); called != nil && called.Tree != nil {
			inner = []parse.Node{called.Root}
		}
	}
	for _, next := range inner {
		if err := c.add(next, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func nestsTooDeep(n ast.Node, room int) bool {
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		if room == 0 || nestsTooDeep(child, room-1) {
			return true
		}
	}
	return false
}
