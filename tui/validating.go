package tui

import (
	"errors"
	"fmt"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// The messages that lead to a fit with its later years held out.
type (
	lastYearEntered struct{ backtest *runs.Backtest }
	backtestStarted struct{ status state.Status }
)

func (a *app) validatingBindings() []binding {
	return []binding{bind("V", "", "validate: fit again up to a year, and forecast the rest", a.askLastYear)}
}

// askLastYear reads the current fit's few small files at once, as fitAgain does.
func (a *app) askLastYear() outcome {
	const usuallyHeldOut = 4 // years
	status, listed := a.statusOf(a.current)
	if !listed {
		return outcome{message: failed{errors.New("there is no fit to validate; n starts a new one")}}
	}
	original, err := runs.OpenOriginal(status.Path)
	if err != nil {
		return outcome{message: failed{err}}
	}
	rows, err := original.AllRows()
	if err != nil {
		return outcome{message: failed{err}}
	}
	first, last := rows[0].Year, rows[len(rows)-1].Year
	title := fmt.Sprintf("Last year to fit, of %d to %d; the rest are forecast", first, last)
	return ask(title, strconv.Itoa(max(last-usuallyHeldOut, (first+last)/2)), func(typed string) (tea.Msg, error) {
		year, err := text.ParseWhole(typed)
		if err != nil {
			return nil, errors.New(text.Quote(typed) + " is not a year")
		}
		backtest, err := original.HoldOut(year)
		return lastYearEntered{backtest}, err
	})
}

func (a *app) handleValidating(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case lastYearEntered:
		a.dialog = nil
		return func() tea.Msg {
			status, err := msg.backtest.Provide()
			if err == nil && canResume(status) {
				err = a.resume(status)
			}
			if err != nil {
				return failed{err}
			}
			return backtestStarted{status}
		}
	case backtestStarted:
		work := a.handle(fitPicked{msg.status.Path})
		for tab, v := range a.views {
			if fit, is := v.(*fitView); is {
				fit.page, fit.seenYears = countsShown, false
				a.goTo(tab)
			}
		}
		if !msg.status.HasDraws() {
			a.notice = chart.Label{Text: fmt.Sprintf(
				"fitting up to %d; the forecast shows here once sampling has begun", msg.status.HeldOutAfter)}
		}
		return work
	}
	return nil
}
