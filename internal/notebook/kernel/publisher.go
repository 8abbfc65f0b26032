package kernel

import (
	"crypto/rand"
	"strings"
	"sync"
	"time"

	"example.org/graunt/internal/notebook/executor"
	"example.org/graunt/internal/notebook/wire"
)

// gathering is how long text waits for more. A message a line would be more than a front end can take in time.
const gathering = 100 * time.Millisecond

// publisher is an executor.Output that sends to the front end.
type publisher struct {
	send func(kind string, content fields)
	// notice is the id of the display that says that a build is going on.
	notice string

	mutex  sync.Mutex
	stream executor.Stream
	text   strings.Builder
}

func (p *publisher) Write(stream executor.Stream, text string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if stream != p.stream {
		p.sendText()
	}
	if p.text.Len() == 0 {
		time.AfterFunc(gathering, p.flush)
	}
	p.stream = stream
	p.text.WriteString(text)
}

func (p *publisher) flush() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.sendText()
}

func (p *publisher) sendText() {
	if p.text.Len() > 0 {
		p.send("stream", fields{"name": p.stream, "text": p.text.String()})
		p.text.Reset()
	}
}

func (p *publisher) Display(d wire.Display) {
	if d.Metadata == nil {
		d.Metadata = fields{}
	}
	p.flush()
	p.send("display_data", fields{"data": d.Data, "metadata": d.Metadata, "transient": fields{}})
}

// Building shows a line, and then takes it away.
func (p *publisher) Building(isOver bool) {
	kind, data := "update_display_data", fields{}
	if !isOver {
		p.notice = rand.Text()
		kind, data = "display_data", fields{"text/plain": "Building, which takes longest the first time."}
	}
	p.flush()
	p.send(kind, fields{"data": data, "metadata": fields{}, "transient": fields{"display_id": p.notice}})
}
