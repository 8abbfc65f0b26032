package executor

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"example.org/graunt/internal/notebook/wire"
)

// gracePeriod is how long an interrupted process has to end by itself.
const gracePeriod = time.Second

func (s *Session) command(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = dir, slices.Concat(s.env, []string{"PWD=" + dir}), gracePeriod
	return cmd
}

func (s *Session) run(ctx context.Context, built *executable, out Output) (err error) {
	if err := wire.Register(); err != nil {
		return err
	}
	from, back := filepath.Join(s.buildDir, "pipe"), filepath.Join(s.buildDir, "pipe-back")
	defer func() { err = errors.Join(err, os.RemoveAll(from), os.RemoveAll(back)) }()
	// While we hold a pipe open for writing too, opening it never blocks and reading it never ends.
	holder, err := openPipe(from)
	if err != nil {
		return err
	}
	answers, errAnswers := openPipe(back)
	displays, errDisplays := os.Open(from)
	defer func() { _, _, _ = holder.Close(), answers.Close(), displays.Close() }()
	if err := errors.Join(errAnswers, errDisplays); err != nil {
		return err
	}
	r := newRelay(out, &s.register)
	shown := make(chan error, 1)
	go func() { shown <- r.serve(displays, answers) }()

	cmd := s.command(ctx, s.workDir, built.path, s.args...)
	cmd.Env = append(cmd.Env, wire.PipeVariable+"="+from, wire.PipeBackVariable+"="+back, selectorVariable+"="+built.selector)
	ended := r.run(cmd)
	_ = holder.Close()
	_ = displays.SetReadDeadline(time.Now().Add(5 * gracePeriod)) // against a process that left the group with the pipe
	if err := <-shown; err != nil {
		return err
	}
	if ended != nil && r.panicLine != "" {
		return errors.New(r.panicLine)
	}
	return ended
}
