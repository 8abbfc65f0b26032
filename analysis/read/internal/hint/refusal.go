package hint

import (
	"fmt"
	"strings"
)

// Flag is one of the reader's options as a command line has it. Value is empty for one that stands alone.
type Flag struct {
	Name, Value string
}

// String writes the flag as a shell needs it.
func (f Flag) String() string {
	switch {
	case f.Value == "":
		return "--" + f.Name
	case f.Value == "false":
		return "--" + f.Name + "=false"
	case strings.ContainsAny(f.Value, " \t\n\"'()<>&|;*?#$!`\\[]{}~"):
		return "--" + f.Name + " '" + strings.ReplaceAll(f.Value, "'", `'\''`) + "'"
	}
	return "--" + f.Name + " " + f.Value
}

// Column returns the flag that gives a column a role.
func Column(role Role, header string) Flag { return Flag{"column", fmt.Sprint(role, "=", header)} }

// Pair returns a flag whose value is NAME=VALUE, such as where, drop, set or label.
func Pair(flag, name, value string) Flag { return Flag{flag, name + "=" + value} }

// Remedy is flags that may settle a refusal together.
type Remedy []Flag

func (r Remedy) String() string {
	texts := make([]string, len(r))
	for i, flag := range r {
		texts[i] = flag.String()
	}
	return strings.Join(texts, " ")
}

// Each returns a remedy for each flag.
func Each(flags ...Flag) []Remedy {
	remedies := make([]Remedy, len(flags))
	for i, flag := range flags {
		remedies[i] = Remedy{flag}
	}
	return remedies
}

// Refusal is an error with the flags that may settle it. They are no part of its text, since none has been tried.
type Refusal struct {
	Cause    error
	Remedies []Remedy
	// Columns describes each of the table's, with a few of its values.
	Columns []string
	// Advice is what the user could say that Graunt cannot try, since only they know it.
	Advice string
	// HasTime says that the table has times, and so may well be the one wanted.
	HasTime bool
}

// Refuse returns an error that each of the flags alone may settle.
func Refuse(cause error, flags ...Flag) *Refusal {
	return &Refusal{Cause: cause, Remedies: Each(flags...), HasTime: true}
}

// Advise sets the advice, and returns the refusal.
func (r *Refusal) Advise(format string, args ...any) *Refusal {
	r.Advice = fmt.Sprintf(format, args...)
	return r
}

func (r *Refusal) Error() string {
	text := r.Cause.Error()
	if len(r.Columns) > 0 {
		text += "\nIts columns, with some of their values:\n  " + strings.Join(r.Columns, "\n  ")
	}
	if r.Advice != "" {
		text += "\n" + r.Advice
	}
	return text
}

func (r *Refusal) Unwrap() error { return r.Cause }
