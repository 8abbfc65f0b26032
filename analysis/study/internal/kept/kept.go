// Package kept keeps the results of a study's costly steps on disk, since each cell of a notebook is a new process.
package kept

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"reflect"
	"runtime"
	"runtime/debug"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/cache"
)

// Step is all that a result depends on, apart from the code.
type Step struct {
	Name string
	// Choices are plain values, without pointers or functions.
	Choices any
	// Inputs are all that the step reads.
	Inputs []string
}

// code stands for the library's source, the compiler, the processor's family and the other modules' versions.
var code = sync.OnceValue(func() string {
	versions := []string{runtime.Version(), runtime.GOARCH}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range build.Deps {
			if module.Path != "example.org/graunt" {
				versions = append(versions, module.Path, module.Version)
			}
		}
	}
	return fmt.Sprintf("%x %v", cache.Code(), versions)
})

// Result returns what an earlier process computed from the same code, choices and inputs, or else computes it.
func Result[T any](data *study.Data, step Step, compute func() (T, error)) (T, error) {
	if !isPlain(reflect.TypeFor[T]()) {
		panic("the result of " + step.Name + " has parts that would be lost on disk")
	}
	if data.IsDemonstration() || cache.Folder() == "" {
		return compute()
	}
	before, err := data.Fingerprint(step.Inputs...)
	if err != nil {
		return compute() // which says what is wrong
	}
	key := cache.Key(sha256.Sum256(fmt.Appendf(nil, "%s %s %#v %s", code(), step.Name, step.Choices, before)))
	var result T
	if stored, ok := cache.Get(key); ok && gob.NewDecoder(bytes.NewReader(stored)).Decode(&result) == nil {
		return result, nil
	}
	if result, err = compute(); err != nil {
		return result, err
	}
	var stored bytes.Buffer
	// A file may have changed between the two readings.
	if after, _ := data.Fingerprint(step.Inputs...); after == before && gob.NewEncoder(&stored).Encode(result) == nil {
		cache.Put(key, stored.Bytes())
	}
	return result, nil
}

// isPlain reports a type of which gob drops nothing.
func isPlain(t reflect.Type) bool {
	if t == reflect.TypeFor[analysis.Table]() {
		return true // a paper declares no hierarchy, and the rest of one is settled again from the series
	}
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return isPlain(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !field.IsExported() || !isPlain(field.Type) {
				return false
			}
		}
	case reflect.Map, reflect.Func, reflect.Interface, reflect.Chan:
		return false
	}
	return true
}
