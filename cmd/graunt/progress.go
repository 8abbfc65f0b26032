package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// progress is a bar on standard error if that is a terminal, and nothing otherwise.
type progress struct {
	bar *progressbar.ProgressBar
}

func newProgress(cmd *cobra.Command, what string) progress {
	f, isFile := cmd.ErrOrStderr().(*os.File)
	if !isFile || !term.IsTerminal(int(f.Fd())) {
		return progress{}
	}
	return progress{progressbar.NewOptions(100, progressbar.OptionSetWriter(f), progressbar.OptionSetDescription(what),
		progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
		progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetWidth(20), progressbar.OptionThrottle(50*time.Millisecond))}
}

// set clears the bar at the last step, which leaves the line to the result.
func (p progress) set(done, total int) {
	if p.bar != nil && total > 0 {
		_ = p.bar.Set(int(100 * float64(min(done, total)) / float64(total)))
	}
}

// computing is set for a supplement's exhibits, which leave the end of the bar to its rendering.
func (p progress) computing(done, total int) { p.set(4*done, 5*total) }
