//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"
)

func TestCtrlCWaitsForAWrite(t *testing.T) {
	const inChild = "GRAUNT_TEST_INTERRUPT"
	if os.Getenv(inChild) != "" {
		t.Fatal("went on after Ctrl-C: ", uninterrupted(func() error {
			err := syscall.Kill(os.Getpid(), syscall.SIGINT)
			time.Sleep(200 * time.Millisecond) // for the signal to arrive
			fmt.Print("written")
			return err
		}))
	}
	t.Setenv(inChild, "1")
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	if out, err := child.Output(); string(out) != "written" || child.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("got %q and %v", out, err)
	}
}
