package kernel

import (
	"context"
	"unicode/utf8"

	"example.org/graunt/internal/notebook/lookup"
)

// offset returns the cursor's byte. The protocol counts characters.
func (r request) offset() int {
	characters := []rune(r.Code)
	return len(string(characters[:max(0, min(r.Cursor, len(characters)))]))
}

func (k *Kernel) complete(ctx context.Context, r request) fields {
	symbols, start := k.session.Complete(ctx, r.Code, r.offset())
	return completions(symbols, utf8.RuneCountInString(r.Code[:start]), r.Cursor)
}

func completions(symbols []lookup.Symbol, start, end int) fields {
	names, kinds := []string{}, []fields{}
	for _, s := range symbols {
		names = append(names, s.Name)
		kinds = append(kinds, fields{"text": s.Name, "type": s.Kind, "start": start, "end": end})
	}
	metadata := fields{"_jupyter_types_experimental": kinds}
	return fields{"matches": names, "cursor_start": start, "cursor_end": end, "metadata": metadata}
}

func inspection(text string) fields {
	data := fields{}
	if text != "" {
		data["text/plain"] = text
	}
	return fields{"found": text != "", "data": data, "metadata": fields{}}
}
