package executor

import "syscall"

// dieWithParent ends a cell even if its kernel is killed outright.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
