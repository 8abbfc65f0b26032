package ipynb

import "encoding/json"

// Rewrite returns a notebook that has not been run, with each cell's source passed through edit.
func Rewrite(content []byte, edit func(source string) string) ([]byte, error) {
	var file map[string]json.RawMessage
	var cells []map[string]json.RawMessage
	if err := json.Unmarshal(content, &file); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(file["cells"], &cells); err != nil {
		return nil, err
	}
	for _, cell := range cells {
		var source Lines
		if err := json.Unmarshal(cell["source"], &source); err != nil {
			return nil, err
		}
		if cell["source"], cell["metadata"] = Raw(Lines(edit(string(source)))), []byte("{}"); cell["outputs"] != nil {
			cell["outputs"], cell["execution_count"] = []byte("[]"), []byte("null")
		}
	}
	file["cells"] = Raw(cells)
	notebook, err := Parse("the notebook", Raw(file))
	if err != nil {
		return nil, err
	}
	return notebook.Bytes()
}
