// Package kernel puts the executor behind Jupyter's messaging protocol. It is
// thin on purpose: widgets are what GoNB is for.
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
	"example.org/graunt/internal/version"
)

// Kernel serves one notebook.
type Kernel struct {
	sockets
	signer
	// session is nil while cells cannot run, as when there is no go command.
	session *executor.Session
	workDir string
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
	k.workDir = workDir
	defer func() {
		if k.session != nil {
			err = errors.Join(err, k.session.Close())
		}
	}()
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

// start makes the session if there is none yet. A kernel that died of this error could not say why.
func (k *Kernel) start(ctx context.Context) (err error) {
	if k.session == nil {
		k.session, err = executor.New(ctx, k.workDir)
	}
	return err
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
	Code         string `json:"code"`
	Silent       bool   `json:"silent"`
	StopOnError  bool   `json:"stop_on_error"`
	Cursor       int    `json:"cursor_pos"`
	Restart      bool   `json:"restart"`
	StoreHistory bool   `json:"store_history"`
	CommID       string `json:"comm_id"`
}

func (k *Kernel) handle(ctx context.Context, socket zmq4.Socket, m message) {
	r := request{StopOnError: true, StoreHistory: true}
	if err := json.Unmarshal(m.content, &r); err != nil {
		k.log.Printf("dropped a %s: %v", m.Type, err)
		return
	}
	if m.Type != "execute_request" || socket != k.shell {
		k.answer(socket, m, func() fields { return k.reply(ctx, socket, m, r) })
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

func (k *Kernel) reply(ctx context.Context, socket zmq4.Socket, m message, r request) fields {
	// Only the shell's requests wait their turn for the session.
	canAssist := func() bool { return socket == k.shell && k.start(ctx) == nil }
	switch m.Type {
	case "kernel_info_request":
		return fields{
			"protocol_version": protocolVersion, "implementation": Name, "implementation_version": version.Number,
			"language_info": fields{"name": "go", "version": runtime.Version(), "mimetype": "text/x-go", "file_extension": ".go"},
			"banner":        "Graunt's Go kernel. For widgets, install GoNB.",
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
	case "complete_request":
		if canAssist() {
			return k.complete(ctx, r)
		}
		return completions(nil, r.Cursor, r.Cursor)
	case "inspect_request":
		if canAssist() {
			return inspection(k.session.Inspect(ctx, r.Code, r.offset()))
		}
		return inspection("")
	case "comm_open":
		// The kernel knows no target, and a front end must not think that it has a widget.
		k.publish(m, "comm_close", fields{"comm_id": r.CommID, "data": fields{}})
	// Front ends wait for these, so they get empty answers.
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
	send := func(string, fields) {}
	if !r.Silent {
		send = func(kind string, content fields) { k.publish(m, kind, content) }
	}
	if !r.Silent && r.StoreHistory {
		k.count++
	}
	send("execute_input", fields{"code": r.Code, "execution_count": k.count})
	var failure *executor.Failure
	if !errors.As(k.run(ctx, r.Code, &publisher{send: send}), &failure) {
		return fields{"status": "ok", "execution_count": k.count, "payload": []fields{}, "user_expressions": fields{}}
	}
	reply := fields{"ename": failure.Kind, "evalue": failure.Message, "traceback": strings.Split(failure.Message, "\n")}
	send("error", reply)
	reply["status"], reply["execution_count"] = "error", k.count
	return reply
}

func (k *Kernel) run(ctx context.Context, code string, out *publisher) error {
	if err := k.start(ctx); err != nil {
		return &executor.Failure{Kind: "SetupError", Message: err.Error()}
	}
	defer out.flush()
	return k.session.Execute(ctx, cell.Cell{Number: k.count, Source: code}, out)
}
