package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"
)

// computed is the result of background work for a question that the user may change
// at any time. The last answer stays on show until the next is ready.
type computed[Q comparable, A any] struct {
	asked   Q
	begun   bool
	cancel  context.CancelFunc // nil unless it is being worked out
	answer  *A
	answers Q // the question that answer is to
	problem string
}

// want starts on a question, unless it is the one last asked.
func (c *computed[Q, A]) want(a *app, question Q, work func(ctx context.Context) (*A, error)) tea.Cmd {
	if c.begun && question == c.asked {
		return nil
	}
	if c.busy() {
		c.cancel()
	}
	ctx, cancel := context.WithCancel(a.ctx)
	c.asked, c.begun, c.cancel, c.problem = question, true, cancel, ""
	return func() tea.Msg {
		answer, err := work(ctx)
		return change(func(*app) tea.Cmd {
			if ctx.Err() != nil { // another question has been asked
				return nil
			}
			cancel()
			if c.cancel, c.answer, c.answers = nil, answer, question; err != nil {
				c.answer, c.problem = nil, err.Error()
			}
			return nil
		})
	}
}

func (c *computed[Q, A]) busy() bool { return c.cancel != nil }
