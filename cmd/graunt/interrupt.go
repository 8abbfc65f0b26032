package main

import (
	"os"
	"os/signal"
	"syscall"
)

// exitInterrupted is the shells' status for Ctrl-C.
const exitInterrupted = 130

// uninterrupted holds Ctrl-C and a closed terminal back until a write is over,
// so that no folder is left half old and half new.
func uninterrupted(write func() error) error {
	held := make(chan os.Signal, 1)
	signal.Notify(held, stopSignals()...)
	err := write()
	if signal.Stop(held); len(held) > 0 {
		os.Exit(exitInterrupted)
	}
	return err
}

// stopSignals ask a command to end. Under nohup, a closed terminal does not.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}
