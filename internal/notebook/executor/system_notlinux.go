//go:build unix && !linux

package executor

import "syscall"

// dieWithParent has no means on this system.
func dieWithParent(*syscall.SysProcAttr) {}
