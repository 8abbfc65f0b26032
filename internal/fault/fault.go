// Package fault carries a mistake in a declaration, such as a wrong column name,
// out of the user's callbacks to the call that returns it as an error.
package fault

import "fmt"

type raised struct{ error }

// Raise ends the work at hand, up to the nearest [Catch].
func Raise(format string, args ...any) { panic(raised{fmt.Errorf(format, args...)}) }

// Check raises an error that is not nil.
func Check(err error) {
	if err != nil {
		panic(raised{err})
	}
}

// Catch stores what was raised, and must be deferred. Any other panic goes on.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case raised:
		*err = cause.error
	default:
		panic(cause)
	}
}
