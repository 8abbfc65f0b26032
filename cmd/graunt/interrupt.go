package main

import (
	"os"
	"os/signal"
	"syscall"
)

// exitInterrupted is the shells' status for Ctrl-C.
const exitInterrupted = 130

// uninterrupted holds Ctrl-C back until a write is over, so that no folder is left half old and half new.
func uninterrupted(write func() error) error {
	held := make(chan os.Signal, 1)
	signal.Notify(held, os.Interrupt, syscall.SIGTERM)
	err := write()
	if signal.Stop(held); len(held) > 0 {
		os.Exit(exitInterrupted)
	}
	return err
}
