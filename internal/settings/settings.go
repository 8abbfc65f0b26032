// Package settings decodes TOML strictly, with errors that name the line and
// suggest the key that was meant.
package settings

import (
	"encoding"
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
	return parseNames(reflect.ValueOf(into).Elem())
}

// parseNames passes each string that has its own UnmarshalText through it, which the TOML decoder does not do.
func parseNames(v reflect.Value) error {
	var failures []error
	switch v.Kind() {
	case reflect.String:
		if name, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok {
			return name.UnmarshalText([]byte(v.String()))
		}
	case reflect.Slice:
		for i := range v.Len() {
			failures = append(failures, parseNames(v.Index(i)))
		}
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				failures = append(failures, parseNames(value))
			}
		}
	case reflect.Map:
		for _, key := range v.MapKeys() {
			parsed, value := reflect.New(key.Type()).Elem(), v.MapIndex(key)
			parsed.Set(key)
			failures = append(failures, parseNames(parsed))
			v.SetMapIndex(key, reflect.Value{})
			v.SetMapIndex(parsed, value)
		}
	default:
	}
	return errors.Join(failures...)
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
