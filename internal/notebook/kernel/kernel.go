// Package kernel puts the executor behind Jupyter's messaging protocol. It is
// thin on purpose: completion and widgets are what GoNB is for.
package kernel

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"log"
	"runtime"
	"strings"
	"sync"

	"github.com/go-zeromq/zmq4"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/executor"
	"example.org/graunt/internal/notebook/wire"
	"example.org/graunt/internal/version"
)

// Kernel serves one notebook.
type Kernel struct {
	sockets
	signer
	session *executor.Session
	log     *log.Logger
	stop    context.CancelFunc
	count   int
	// queue holds the shell's requests, so that those behind a failed cell can be called off.
	queue chan message

	mutex     sync.Mutex
	interrupt context.CancelFunc
}

// New returns a kernel that reports what it drops to the log.
func New(log *log.Logger) *Kernel { return &Kernel{log: log, queue: make(chan message, 4096)} }

// Serve answers requests until one says to shut down or ctx ends. Cells run in workDir.
func (k *Kernel) Serve(ctx context.Context, c Connection, workDir string) (err error) {
	ctx, k.stop = context.WithCancel(ctx)
	defer k.stop()
	if k.session, err = executor.New(ctx, workDir); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, k.session.Close()) }()
	// The sockets outlive ctx, so that the cell that is running can still answer.
	listening, hangUp := context.WithCancel(context.WithoutCancel(ctx))
	defer hangUp()
	if k.sockets, err = listen(listening, c); err != nil {
		return err
	}
	defer k.close()
	k.signer = signer{[]byte(c.Key), rand.Text()}

	go receive(ctx, k.heartbeat, func(frames [][]byte) { _ = k.heartbeat.SendMulti(zmq4.NewMsgFrom(frames...)) })
	go receive(ctx, k.control, k.verified(func(m message) { k.handle(ctx, k.control, m) }))
	go receive(ctx, k.shell, k.verified(func(m message) { k.queue <- m }))
	for {
		select {
		case m := <-k.queue:
			k.handle(ctx, k.shell, m)
		case <-ctx.Done():
			return nil
		}
	}
}

// Interrupt stops the cell that is running, if there is one.
func (k *Kernel) Interrupt() {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if k.interrupt != nil {
		k.interrupt()
	}
}

func (k *Kernel) verified(handle func(message)) func([][]byte) {
	return func(frames [][]byte) {
		if m, err := k.decode(frames); err != nil {
			k.log.Printf("dropped a message: %v", err)
		} else {
			handle(m)
		}
	}
}

func (k *Kernel) publish(parent message, kind string, content fields) {
	// Nobody may be listening, which is no fault.
	_ = k.iopub.SendMulti(zmq4.NewMsgFrom(k.encode([][]byte{[]byte(kind)}, parent, kind, content)...))
}

// answer brackets the work and its reply with the busy and idle states. A nil reply is not sent.
func (k *Kernel) answer(socket zmq4.Socket, m message, work func() fields) {
	k.publish(m, "status", fields{"execution_state": "busy"})
	if reply := work(); reply != nil {
		if reply["status"] == nil {
			reply["status"] = "ok"
		}
		kind := strings.TrimSuffix(m.Type, "_request") + "_reply"
		if err := socket.SendMulti(zmq4.NewMsgFrom(k.encode(m.identities, m, kind, reply)...)); err != nil {
			k.log.Printf("could not send a %s: %v", kind, err)
		}
	}
	k.publish(m, "status", fields{"execution_state": "idle"})
}

// request has the fields of every request that the kernel knows.
type request struct {
	Code        string `json:"code"`
	Silent      bool   `json:"silent"`
	StopOnError bool   `json:"stop_on_error"`
	Cursor      int    `json:"cursor_pos"`
	Restart     bool   `json:"restart"`
}

func (k *Kernel) handle(ctx context.Context, socket zmq4.Socket, m message) {
	r := request{StopOnError: true}
	if err := json.Unmarshal(m.content, &r); err != nil {
		k.log.Printf("dropped a %s: %v", m.Type, err)
		return
	}
	if m.Type != "execute_request" || socket != k.shell {
		k.answer(socket, m, func() fields { return k.reply(m.Type, r) })
		if m.Type == "shutdown_request" {
			k.stop()
		}
		return
	}
	var behind []message
	k.answer(socket, m, func() fields {
		reply := k.execute(ctx, m, r)
		// Taken before the reply goes out, so that a cell sent in answer to it is not among them.
		for reply["status"] == "error" && r.StopOnError && len(k.queue) > 0 {
			behind = append(behind, <-k.queue)
		}
		return reply
	})
	for _, next := range behind {
		if next.Type == "execute_request" {
			k.answer(socket, next, func() fields { return fields{"status": "aborted"} })
		} else {
			k.handle(ctx, socket, next)
		}
	}
}

func (k *Kernel) reply(kind string, r request) fields {
	switch kind {
	case "kernel_info_request":
		return fields{
			"protocol_version": protocolVersion, "implementation": Name, "implementation_version": version.Number,
			"language_info": fields{"name": "go", "version": runtime.Version(), "mimetype": "text/x-go", "file_extension": ".go"},
			"banner":        "Graunt's Go kernel. For completion and widgets, install GoNB.",
			"help_links":    []fields{{"text": "GoNB", "url": "https://github.com/janpfeifer/gonb"}},
		}
	case "is_complete_request":
		if (cell.Cell{Source: r.Code}).IsComplete() {
			return fields{"status": "complete"}
		}
		return fields{"status": "incomplete", "indent": "\t"}
	case "interrupt_request":
		k.Interrupt()
		return fields{}
	case "shutdown_request":
		return fields{"restart": r.Restart}
	// Front ends wait for these, so they get empty answers.
	case "complete_request":
		return fields{"matches": []string{}, "cursor_start": r.Cursor, "cursor_end": r.Cursor, "metadata": fields{}}
	case "inspect_request":
		return fields{"found": false, "data": fields{}, "metadata": fields{}}
	case "history_request":
		return fields{"history": []string{}}
	case "comm_info_request":
		return fields{"comms": fields{}}
	}
	return nil
}

func (k *Kernel) execute(ctx context.Context, m message, r request) fields {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	k.mutex.Lock()
	k.interrupt = cancel
	k.mutex.Unlock()
	out := publisher(func(string, fields) {})
	if !r.Silent {
		k.count++
		out = func(kind string, content fields) { k.publish(m, kind, content) }
	}
	out("execute_input", fields{"code": r.Code, "execution_count": k.count})
	var failure *executor.Failure
	if !errors.As(k.session.Execute(ctx, cell.Cell{Number: k.count, Source: r.Code}, out), &failure) {
		return fields{"status": "ok", "execution_count": k.count, "payload": []fields{}, "user_expressions": fields{}}
	}
	reply := fields{"ename": failure.Kind, "evalue": failure.Message, "traceback": strings.Split(failure.Message, "\n")}
	out("error", reply)
	reply["status"], reply["execution_count"] = "error", k.count
	return reply
}

// publisher is an executor.Output that sends to the front end.
type publisher func(kind string, content fields)

func (p publisher) Write(stream executor.Stream, text string) {
	p("stream", fields{"name": stream, "text": text})
}

func (p publisher) Display(d wire.Display) {
	if d.Metadata == nil {
		d.Metadata = fields{}
	}
	p("display_data", fields{"data": d.Data, "metadata": d.Metadata, "transient": fields{}})
}
