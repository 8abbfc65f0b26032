package kernel

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/transport"
)

// zmq4 shakes hands with one peer at a time, so a connection that says nothing would keep all others out.
// These transports hear each peer's part of the handshake first, side by side, and only then pass it on.

const patientPrefix = "patient-"

var registerTransports = sync.OnceValue(func() error {
	return errors.Join(
		zmq4.RegisterTransport(patientPrefix+"tcp", patient{transport.New("tcp")}),
		zmq4.RegisterTransport(patientPrefix+"ipc", patient{transport.New("unix")}))
})

type patient struct{ transport.Transport }

func (p patient) Listen(ctx context.Context, address string) (net.Listener, error) {
	inner, err := p.Transport.Listen(ctx, address)
	if err != nil {
		return nil, err
	}
	l := &listener{inner, make(chan net.Conn), make(chan struct{})}
	go l.serve()
	return l, nil
}

type listener struct {
	net.Listener
	greeted chan net.Conn
	closed  chan struct{}
}

func (l *listener) serve() {
	defer close(l.closed)
	for {
		conn, err := l.Listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err == nil {
			go l.admit(conn)
		}
	}
}

func (l *listener) admit(conn net.Conn) {
	if heard, err := hear(conn); err == nil {
		select {
		case l.greeted <- &replayed{conn, io.MultiReader(heard, conn), len(greeting)}:
			return
		case <-l.closed:
		}
	}
	_ = conn.Close()
}

func (l *listener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.greeted:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// greeting is that of ZMTP 3.0 with the mechanism NULL (https://rfc.zeromq.org/spec/23).
var greeting = [64]byte{0: 0xff, 9: 0x7f, 10: 3, 12: 'N', 'U', 'L', 'L'}

// hear greets a peer, and returns its greeting and its first command.
func hear(conn net.Conn) (io.Reader, error) {
	const patience, longestCommand, isLong = 30 * time.Second, 1 << 16, 2
	var heard bytes.Buffer
	err := conn.SetDeadline(time.Now().Add(patience))
	if err == nil {
		_, err = conn.Write(greeting[:])
	}
	take := func(n int) []byte {
		part := make([]byte, n)
		if err == nil {
			_, err = io.ReadFull(io.TeeReader(conn, &heard), part)
		}
		return part
	}
	take(len(greeting))
	var size uint64
	if take(1)[0]&isLong != 0 {
		size = binary.BigEndian.Uint64(take(8))
	} else {
		size = uint64(take(1)[0])
	}
	if size > longestCommand {
		return nil, errors.New("this is no handshake")
	}
	take(int(size))
	return &heard, errors.Join(err, conn.SetDeadline(time.Time{}))
}

// replayed gives zmq4 what was heard, and drops the greeting that has been sent already.
type replayed struct {
	net.Conn
	reader io.Reader
	toDrop int
}

func (r *replayed) Read(p []byte) (int, error) { return r.reader.Read(p) }

func (r *replayed) Write(p []byte) (int, error) {
	dropped := min(r.toDrop, len(p))
	if dropped > 0 {
		r.toDrop -= dropped
	}
	n, err := r.Conn.Write(p[dropped:])
	return dropped + n, err
}
