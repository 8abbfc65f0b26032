//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"syscall"
	"testing"
	"time"
)

func TestCtrlCAndAClosedTerminalWaitForAWrite(t *testing.T) {
	const inChild = "GRAUNT_TEST_INTERRUPT"
	if number, err := strconv.Atoi(os.Getenv(inChild)); err == nil {
		t.Fatal("went on after the signal: ", uninterrupted(func() error {
			err := syscall.Kill(os.Getpid(), syscall.Signal(number))
			time.Sleep(200 * time.Millisecond) // for the signal to arrive
			fmt.Print("written")
			return err
		}))
	}
	// A child does not inherit a signal as ignored while its parent listens for it.
	listening := make(chan os.Signal, 1)
	signal.Notify(listening, syscall.SIGHUP)
	defer signal.Stop(listening)
	for _, sent := range []syscall.Signal{syscall.SIGINT, syscall.SIGHUP} {
		t.Setenv(inChild, strconv.Itoa(int(sent)))
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		if out, err := child.Output(); string(out) != "written" || child.ProcessState.ExitCode() != exitInterrupted {
			t.Errorf("%v: got %q and %v", sent, out, err)
		}
	}
}
