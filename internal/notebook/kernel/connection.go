package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"os"
	"strconv"

	"github.com/go-zeromq/zmq4"
)

// Connection is the file by which Jupyter tells a kernel where to listen.
type Connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	Stdin     int    `json:"stdin_port"`
	IOPub     int    `json:"iopub_port"`
	Heartbeat int    `json:"hb_port"`
}

// ReadConnection reads a connection file.
func ReadConnection(path string) (Connection, error) {
	var c Connection
	content, err := os.ReadFile(path)
	if err != nil {
		return c, err
	}
	if err = json.Unmarshal(content, &c); err == nil {
		err = c.validate()
	}
	if err != nil {
		return c, fmt.Errorf("%s is not a usable connection file: %w", path, err)
	}
	return c, nil
}

func (c Connection) validate() error {
	switch {
	case c.Transport != "tcp" && c.Transport != "ipc":
		return fmt.Errorf("its transport is %q, and not tcp or ipc", c.Transport)
	case c.IP == "": // which would listen on every interface
		return errors.New("it names no address")
	case min(c.Shell, c.Control, c.Stdin, c.IOPub, c.Heartbeat) <= 0:
		return errors.New("it lacks a port")
	case c.Key != "" && c.Scheme != "hmac-sha256":
		return fmt.Errorf("its signature scheme is %q, and not hmac-sha256", c.Scheme)
	}
	return nil
}

// Address returns the endpoint for one of the connection's ports.
func (c Connection) Address(port int) string {
	if c.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", c.IP, port)
	}
	return "tcp://" + net.JoinHostPort(c.IP, strconv.Itoa(port))
}

type sockets struct {
	shell, control, stdin, heartbeat, iopub zmq4.Socket
}

func listen(ctx context.Context, c Connection) (sockets, error) {
	quiet := zmq4.WithLogger(log.New(io.Discard, "", 0))
	router := func() zmq4.Socket { return zmq4.NewRouter(ctx, quiet) }
	s := sockets{router(), router(), router(), router(), zmq4.NewPub(ctx, quiet)}
	err := registerTransports()
	for socket, port := range map[zmq4.Socket]int{
		s.shell: c.Shell, s.control: c.Control, s.stdin: c.Stdin, s.heartbeat: c.Heartbeat, s.iopub: c.IOPub,
	} {
		err = errors.Join(err, socket.Listen(patientPrefix+c.Address(port)))
	}
	if err != nil {
		s.close()
	}
	return s, err
}

func (s sockets) close() {
	for _, socket := range []zmq4.Socket{s.shell, s.control, s.stdin, s.heartbeat, s.iopub} {
		_ = socket.Close() // it reports peers that have gone already
	}
}

// receive passes on each message until ctx ends.
func receive(ctx context.Context, socket zmq4.Socket, handle func(frames [][]byte)) {
	for ctx.Err() == nil {
		// An error is one peer's leaving; others may come.
		if m, err := socket.Recv(); err == nil {
			handle(m.Frames)
		}
	}
}
