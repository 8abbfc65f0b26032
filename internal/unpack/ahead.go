package unpack

import "io"

// Ahead reads from r on another core, so that decompressing and decoding overlap. Close it to end that.
func Ahead(r io.Reader) io.ReadCloser {
	const blocks, blockSize = 4, 1 << 18
	a := &ahead{filled: make(chan block, blocks), free: make(chan []byte, blocks), closed: make(chan struct{})}
	for range blocks {
		a.free <- make([]byte, blockSize)
	}
	go func() {
		for b := (block{}); b.err == nil; a.filled <- b {
			select {
			case <-a.closed:
				return
			case b.buffer = <-a.free:
			}
			n := 0
			for n < blockSize && b.err == nil {
				var more int
				more, b.err = r.Read(b.buffer[n:])
				n += more
			}
			b.unread = b.buffer[:n]
		}
	}()
	return a
}

type block struct {
	buffer, unread []byte
	err            error
}

type ahead struct {
	filled  chan block
	free    chan []byte
	closed  chan struct{}
	current block
}

func (a *ahead) Read(p []byte) (int, error) {
	for len(a.current.unread) == 0 {
		if a.current.err != nil {
			return 0, a.current.err
		}
		if a.current.buffer != nil {
			a.free <- a.current.buffer
		}
		a.current = <-a.filled
	}
	n := copy(p, a.current.unread)
	a.current.unread = a.current.unread[n:]
	return n, nil
}

func (a *ahead) Close() error {
	close(a.closed)
	return nil
}
