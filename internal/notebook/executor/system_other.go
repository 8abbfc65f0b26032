//go:build !unix

package executor

import (
	"errors"
	"os"
	"os/exec"
)

// CheckPlatform returns an error if cells cannot run on this system.
func CheckPlatform() error {
	return errors.New("notebook cells talk through named pipes, which this system lacks; on Windows, run Graunt under WSL")
}

func openPipe(string) (*os.File, error) { return nil, CheckPlatform() }

func runGroup(cmd *exec.Cmd) error { return cmd.Run() }

func readWaiting(uintptr, []byte) (int, error) { return 0, CheckPlatform() }
