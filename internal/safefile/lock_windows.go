package safefile

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// Lock makes a folder, and waits until no other process has locked it. The system lets go if the process dies.
func Lock(dir string) (unlock func(), err error) {
	const deleteOnClose, sharingViolation = 0x04000000, syscall.Errno(32)
	name, err := syscall.UTF16PtrFromString(filepath.Join(dir, ".graunt.lock"))
	if err = errors.Join(err, os.MkdirAll(dir, 0o755)); err != nil {
		return nil, failed(dir, err)
	}
	for {
		handle, err := syscall.CreateFile(name, syscall.GENERIC_WRITE, 0, nil, syscall.OPEN_ALWAYS, deleteOnClose, 0)
		if err == nil {
			return func() { _ = syscall.CloseHandle(handle) }, nil
		} else if !errors.Is(err, sharingViolation) {
			return nil, failed(dir, err)
		}
		time.Sleep(50 * time.Millisecond)
	}
}
