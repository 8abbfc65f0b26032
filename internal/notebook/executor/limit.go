package executor

import (
	"fmt"
	"strings"
)

// A cell's text is cut after mostText bytes, which keeps one that prints without end from filling the memory.
// Its last lines, up to keptEnd bytes, come when it ends.
const (
	mostText = 4 << 20
	keptEnd  = 2 << 10
)

// limited is an output that cuts a cell's text.
type limited struct {
	Output
	written int
	end     string
}

func (l *limited) Write(stream Stream, text string) {
	isCut := l.written > mostText
	l.written += len(text)
	switch {
	case isCut:
		l.end += text
		l.end = l.end[max(0, len(l.end)-keptEnd):]
	case l.written > mostText:
		l.Output.Write(stream,
			fmt.Sprintf("%s\n[this cell's text passes %d MiB, and is cut here]\n", text, mostText>>20))
	default:
		l.Output.Write(stream, text)
	}
}

func (l *limited) finish() {
	if _, lines, _ := strings.Cut(l.end, "\n"); lines != "" {
		l.Output.Write(Stdout, "[it ends so:]\n"+lines)
	}
}
