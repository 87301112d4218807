package main

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

// object is JSON with its values left unread, so that tests spell the fields' names as a user's script would.
type object map[string]json.RawMessage

// field reads a value that must be there, of the type T, and not null.
func field[T any](t *testing.T, o object, name string) (value T) {
	t.Helper()
	if o[name] == nil || string(o[name]) == "null" {
		t.Fatalf("the field %q is missing or null", name)
	}
	if err := json.Unmarshal(o[name], &value); err != nil {
		t.Fatalf("the field %q: %v", name, err)
	}
	return value
}

func (o object) first(t *testing.T, name string) object {
	t.Helper()
	list := field[[]object](t, o, name)
	if len(list) == 0 {
		t.Fatalf("the list %q is empty", name)
	}
	return list[0]
}

// holds checks the fields of want, a JSON object without its braces.
func (o object) holds(t *testing.T, want string) object {
	t.Helper()
	var wanted object
	testkit.Must(t, json.Unmarshal([]byte("{"+want+"}"), &wanted))
	for name, value := range wanted {
		if !slices.Equal(strings.Fields(string(o[name])), strings.Fields(string(value))) {
			t.Errorf("the field %q is %s, want %s", name, o[name], value)
		}
	}
	return o
}

// between checks that each named field is a number from lo to hi.
func (o object) between(t *testing.T, lo, hi float64, names string) object {
	t.Helper()
	for name := range strings.FieldsSeq(names) {
		if x := field[float64](t, o, name); x < lo || x > hi {
			t.Errorf("the field %q is %g, want %g to %g", name, x, lo, hi)
		}
	}
	return o
}

// ascends checks that the named fields are numbers that never fall, and are not all the same.
func (o object) ascends(t *testing.T, names string) object {
	t.Helper()
	var values []float64
	for name := range strings.FieldsSeq(names) {
		values = append(values, field[float64](t, o, name))
	}
	if !slices.IsSorted(values) || values[0] == values[len(values)-1] {
		t.Errorf("the fields %s are %v", names, values)
	}
	return o
}
