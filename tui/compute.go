package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/budget"
)

// worker is what a view needs to compute in the background: the monitor's life, and the fits' threads.
type worker struct {
	ctx     context.Context
	threads *budget.Threads
}

// computed is the result of background work for a question that the user may change
// at any time. The last answer stays on show until the next is ready.
type computed[Q comparable, A any] struct {
	asked   Q
	ticket  int                // counts the questions asked
	cancel  context.CancelFunc // nil unless it is being worked out
	answer  *A
	answers Q // the question that answer is to
	problem string
}

// answered is the message that brings an answer.
type answered[Q comparable, A any] struct {
	to     *computed[Q, A]
	ticket int
	answer *A
	err    error
}

// answer is any message of the type answered.
type answer interface{ deliver() }

func (msg answered[Q, A]) deliver() { msg.to.receive(msg) }

// want starts on a question, unless it is the one last asked.
func (c *computed[Q, A]) want(ctx context.Context, question Q, work func(context.Context) (*A, error)) tea.Cmd {
	if c.ticket > 0 && question == c.asked {
		return nil
	}
	if c.busy() {
		c.cancel()
	}
	ctx, c.cancel = context.WithCancel(ctx)
	c.asked = question
	c.problem = ""
	c.ticket++
	ticket := c.ticket
	return func() tea.Msg {
		answer, err := work(ctx)
		return answered[Q, A]{c, ticket, answer, err}
	}
}

// receive takes an answer, unless it is to someone else or another question has been asked since.
func (c *computed[Q, A]) receive(msg answered[Q, A]) {
	if msg.to != c || msg.ticket != c.ticket {
		return
	}
	c.cancel()
	c.cancel = nil
	c.answer, c.answers = msg.answer, c.asked
	if msg.err != nil {
		c.answer = nil
		c.problem = msg.err.Error()
	}
}

func (c *computed[Q, A]) busy() bool { return c.cancel != nil }
