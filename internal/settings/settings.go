// Package settings decodes TOML strictly, with errors that name the line and
// suggest the key that was meant.
package settings

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"example.org/graunt/internal/suggest"
)

// Decode fills the struct that into points to. name is the file's, for errors.
func Decode[T any](name, source string, into *T) error {
	err := toml.NewDecoder(strings.NewReader(source)).DisallowUnknownFields().Decode(into)
	var unknown *toml.StrictMissingError
	var malformed *toml.DecodeError
	switch {
	case errors.As(err, &unknown):
		line, _ := unknown.Errors[0].Position()
		path := unknown.Errors[0].Key()
		key := path[len(path)-1]
		return fmt.Errorf("%s:%d: there is no key %q; %s", name, line, key, suggest.Hint(key, keysOf(reflect.TypeFor[T]())))
	case errors.As(err, &malformed):
		line, _ := malformed.Position()
		return fmt.Errorf("%s:%d: %s", name, line, strings.TrimPrefix(malformed.Error(), "toml: "))
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// keysOf returns the keys of a struct and of all that it holds.
func keysOf(t reflect.Type) []string {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		return keysOf(t.Elem())
	case reflect.Struct:
		var keys []string
		for field := range t.Fields() {
			key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
			if key != "" && key != "-" {
				keys = append(keys, key)
			}
			if key != "" || field.Anonymous {
				keys = append(keys, keysOf(field.Type)...)
			}
		}
		return keys
	default:
		return nil
	}
}
