//go:build unix

package kernel

import (
	"context"
	"encoding/json"
	"io"
	"log"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"example.org/graunt/internal/testenv"
)

// onLoopback holds each port until it has all five, so that they differ.
func onLoopback() Connection {
	c := Connection{Transport: "tcp", IP: "127.0.0.1", Key: "secret", Scheme: "hmac-sha256"}
	for _, port := range []*int{&c.Shell, &c.Control, &c.Stdin, &c.IOPub, &c.Heartbeat} {
		l := testenv.Must(net.Listen("tcp", "127.0.0.1:0"))
		defer func() { _ = l.Close() }()
		*port = l.Addr().(*net.TCPAddr).Port
	}
	return c
}

type client struct {
	*testing.T
	signer
}

func (c client) send(socket zmq4.Socket, kind string, content fields) {
	if err := socket.SendMulti(zmq4.NewMsgFrom(c.encode(nil, message{rawHeader: []byte("{}")}, kind, content)...)); err != nil {
		c.Fatal(err)
	}
}

// expect reads the next message, which must be of that kind and hold the text.
func (c client) expect(socket zmq4.Socket, kind, text string) {
	c.Helper()
	m := testenv.Must(c.decode(testenv.Must(socket.Recv()).Frames))
	if m.Type != kind || !strings.Contains(string(m.content), text) {
		c.Fatalf("got a %s with %s, want a %s with %s", m.Type, m.content, kind, text)
	}
}

func TestASessionFromInfoToShutdown(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	connection := onLoopback()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	served := make(chan error, 1)
	go func() { served <- New(log.New(io.Discard, "", 0)).Serve(ctx, connection, temporary) }()
	dial := func(open func(context.Context, ...zmq4.Option) zmq4.Socket, port int) zmq4.Socket {
		socket := open(ctx, zmq4.WithDialerMaxRetries(200))
		if err := socket.Dial(connection.Address(port)); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = socket.Close() })
		return socket
	}
	iopub := dial(zmq4.NewSub, connection.IOPub)
	// Neither a peer that says nothing nor one that stops half-way keeps the others out.
	for _, said := range [][]byte{nil, greeting[:]} {
		idle := testenv.Must(net.Dial("tcp", strings.TrimPrefix(connection.Address(connection.IOPub), "tcp://")))
		defer func() { _ = idle.Close() }()
		testenv.Must(idle.Write(said))
	}
	comms, shell := dial(zmq4.NewSub, connection.IOPub), dial(zmq4.NewDealer, connection.Shell)
	if err := comms.SetOption(zmq4.OptionSubscribe, "comm_close"); err != nil {
		t.Fatal(err)
	}
	control, heartbeat := dial(zmq4.NewDealer, connection.Control), dial(zmq4.NewReq, connection.Heartbeat)
	if err := iopub.SetOption(zmq4.OptionSubscribe, "stream"); err != nil {
		t.Fatal(err)
	}
	c := client{t, signer{key: []byte("secret")}}

	client{t, signer{key: []byte("guess")}}.send(shell, "execute_request", fields{"code": "!touch forged"})
	c.send(shell, "kernel_info_request", fields{})
	c.expect(shell, "kernel_info_reply", `"name":"go"`)
	c.send(shell, "is_complete_request", fields{"code": "func f() {"})
	c.expect(shell, "is_complete_reply", `"incomplete"`)
	c.send(shell, "is_complete_request", fields{"code": "%%\nprintln(`{`)"})
	c.expect(shell, "is_complete_reply", `"complete"`)

	path := os.Getenv("PATH")
	t.Setenv("PATH", "")
	c.send(shell, "execute_request", fields{"code": "%%", "store_history": false})
	c.expect(shell, "execute_reply", `not on the PATH; see https://go.dev/dl","execution_count":0`)
	t.Setenv("PATH", path)
	c.send(shell, "complete_request", fields{"code": "/* 𝜇 */ fmt.Sprintl", "cursor_pos": 19})
	c.expect(shell, "complete_reply", `"cursor_start":12,"matches":["Sprintln"]`)
	c.send(shell, "comm_open", fields{"comm_id": "a widget", "target_name": "jupyter.widget"})
	c.expect(comms, "comm_close", `"comm_id":"a widget"`)

	c.send(shell, "execute_request", fields{"code": "%%\nfmt.Println(\"looping\")\nfor {}"})
	c.send(shell, "execute_request", fields{"code": "!touch queued"})
	c.expect(iopub, "stream", "looping")
	if err := heartbeat.Send(zmq4.NewMsgString("ping")); err != nil || string(testenv.Must(heartbeat.Recv()).Bytes()) != "ping" {
		t.Errorf("no heartbeat while a cell runs: %v", err)
	}
	c.send(control, "interrupt_request", fields{})
	c.expect(control, "interrupt_reply", `"ok"`)
	c.expect(shell, "execute_reply", "Interrupted")
	c.expect(shell, "execute_reply", "aborted")

	for _, step := range [][2]string{{"%%\nundefinedName()", "cell 2, line 2: undefined"}, {"%%\npanic(1)", "cell 3: panic: 1"}, {"%%\n", `"ok"`}} {
		c.send(shell, "execute_request", fields{"code": step[0]})
		c.expect(shell, "execute_reply", step[1])
	}
	c.send(control, "shutdown_request", fields{"restart": true})
	c.expect(control, "shutdown_reply", `"restart":true`)
	if err, left := <-served, testenv.Must(os.ReadDir(temporary)); err != nil || len(left) > 0 {
		t.Errorf("the kernel ended with %v and left %v", err, left)
	}
}

func TestAConnectionFileMustSayWhereToListen(t *testing.T) {
	for want, c := range map[string]Connection{
		"no address":       {"tcp", "", "", "", 1, 2, 3, 4, 5},
		"lacks a port":     {"tcp", "127.0.0.1", "", "", 1, 2, 3, 4, 0},
		"signature scheme": {"tcp", "127.0.0.1", "key", "hmac-md5", 1, 2, 3, 4, 5},
	} {
		path := testenv.WriteFile(t, "c.json", string(testenv.Must(json.Marshal(c))))
		if _, err := ReadConnection(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), filepath.Base(path)) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}
