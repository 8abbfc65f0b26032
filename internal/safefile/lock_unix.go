//go:build unix

package safefile

import (
	"errors"
	"os"
	"syscall"
)

// Lock makes a folder, and waits until no other process has locked it. The system lets go if the process dies.
// On a file system that has no locks, it does not wait.
func Lock(dir string) (unlock func(), err error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, failed(dir, err)
	}
	folder, err := os.Open(dir)
	if err != nil {
		return nil, failed(dir, err)
	}
	for errors.Is(syscall.Flock(int(folder.Fd()), syscall.LOCK_EX), syscall.EINTR) {
		continue
	}
	return func() { _ = folder.Close() }, nil
}
