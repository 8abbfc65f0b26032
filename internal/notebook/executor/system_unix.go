//go:build unix

package executor

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// CheckPlatform returns an error if cells cannot run on this system.
func CheckPlatform() error { return nil }

// openPipe makes a named pipe, and opens both its ends.
func openPipe(path string) (*os.File, error) {
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		return nil, &os.PathError{Op: "mkfifo", Path: path, Err: err}
	}
	return os.OpenFile(path, os.O_RDWR, 0)
}

// runGroup runs a command in a process group of its own, so that an interrupt
// reaches all that it started and none of that outlives it.
func runGroup(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
	if err := cmd.Start(); err != nil {
		return err
	}
	err := cmd.Wait()
	_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // usually nothing is left
	if errors.Is(err, exec.ErrWaitDelay) {
		return nil // it ended well, but a child of its own still held its output
	}
	return err
}

// readWaiting reads what a pipe holds, without waiting for more.
func readWaiting(fd uintptr, buffer []byte) (int, error) { return syscall.Read(int(fd), buffer) }
