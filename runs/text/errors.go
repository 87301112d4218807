package text

import (
	"errors"
	"fmt"
	"strings"
)

// InputError is a fault in what the user gave, as opposed to a failure of the program.
type InputError struct{ message string }

func (e *InputError) Error() string { return e.message }

// Invalid returns an [InputError]; build its message with fmt.Sprintf.
func Invalid(message string) error { return &InputError{message} }

// IsInput reports whether err is, or wraps, an [InputError].
func IsInput(err error) bool {
	var input *InputError
	return errors.As(err, &input)
}

// Problems gathers the faults of an input, so that one attempt shows them all.
type Problems struct {
	shown []string
	more  int
}

// Add records a fault.
func (p *Problems) Add(message string) {
	const mostShown = 30
	if len(p.shown) < mostShown {
		p.shown = append(p.shown, message)
	} else {
		p.more++
	}
}

// Join records the faults of another part of the input.
func (p *Problems) Join(other Problems) {
	for _, message := range other.shown {
		p.Add(message)
	}
	p.more += other.more
}

// Err returns an [InputError] with one fault to a line, or nil if there are none.
func (p *Problems) Err() error {
	if len(p.shown) == 0 {
		return nil
	}
	message := strings.Join(p.shown, "\n")
	if p.more > 0 {
		message += fmt.Sprintf("\nand %d more", p.more)
	}
	return Invalid(message)
}
