package tui

import (
	"slices"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// dialog takes the keys and is drawn over the view until it closes.
type dialog interface {
	bindings(a *app) []binding
	// other handles a key that has no binding.
	other(a *app, key tea.KeyMsg)
	draw(a *app, p chart.Pane)
}

// field is a line of text being edited.
type field struct{ textinput.Model }

func newField(value string) field {
	f := field{textinput.New()}
	f.KeyMap.Paste.SetEnabled(false) // that would be the server's clipboard
	f.Cursor.SetMode(cursor.CursorStatic)
	f.Focus()
	f.set(value)
	return f
}

func (f *field) set(value string) {
	f.SetValue(value)
	f.CursorEnd()
}

func (f *field) edit(key tea.KeyMsg) { f.Model, _ = f.Update(key) }

// draw shows the text, scrolled to keep its cursor in view.
func (f *field) draw(p chart.Pane, focused bool) {
	letters, at := []rune(f.Value()), f.Position()
	for at > 0 && p.Width(string(letters[:at])) >= p.W-1 {
		letters, at = letters[1:], at-1
	}
	x := p.Text(0, 0, chart.Plain, string(letters[:at]))
	if focused {
		x += p.Set(x, 0, '│', chart.Cyan)
	}
	p.Text(x, 0, chart.Plain, string(letters[at:]))
}

// prompt asks for a line of text. It stays open while accept refuses it.
type prompt struct {
	title   string
	field   field
	accept  func(value string) (tea.Cmd, error)
	problem string
}

func (a *app) ask(title, value string, accept func(string) (tea.Cmd, error)) {
	a.dialog = &prompt{title: title, field: newField(value), accept: accept}
}

func (d *prompt) bindings(a *app) []binding {
	return []binding{
		run("enter", "accept", "", func() tea.Cmd {
			cmd, err := d.accept(d.field.Value())
			if err != nil {
				d.problem = err.Error()
				return nil
			}
			a.dialog = nil
			return cmd
		}),
		on("esc", "cancel", "", func() { a.dialog = nil }),
	}
}

func (d *prompt) other(_ *app, key tea.KeyMsg) {
	d.field.edit(key)
	d.problem = ""
}

func (d *prompt) draw(_ *app, p chart.Pane) {
	inside := p.Centre(64, 5).Box(d.title).Padded()
	d.field.draw(inside, true)
	inside.Paragraph(1, chart.Red, d.problem)
}

// quitDialog asks what is to become of the fits that are running here.
type quitDialog struct{}

func (quitDialog) bindings(a *app) []binding {
	leave := func(how Ending) func() tea.Cmd {
		return func() tea.Cmd { a.ending = how; return tea.Quit }
	}
	keep, pause := run("k", "keep running", "", leave(KeepRunning)), run("p", "pause", "", leave(PauseFits))
	keep.keys, pause.keys = append(keep.keys, "enter"), append(pause.keys, "ctrl+c")
	return []binding{keep, pause, on("esc", "stay", "", func() { a.dialog = nil })}
}

func (quitDialog) other(*app, tea.KeyMsg) {}

func (quitDialog) draw(a *app, p chart.Pane) {
	inside := p.Centre(58, 7).Box("Quit").Padded()
	inside.Text(0, 0, chart.Plain, "This monitor has "+text.Count(a.queue.Busy(), "fit")+" in hand.")
	for i, line := range [][2]string{{"k", "keep running, even after you log out"}, {"p", "pause; ghatfit resume carries on later"}, {"esc", "stay"}} {
		inside.Text(0, 2+i, chart.Bold, line[0])
		inside.Text(5, 2+i, chart.Plain, line[1])
	}
}

// helpDialog explains the view and lists its keys.
type helpDialog struct{ top int }

func (d *helpDialog) bindings(a *app) []binding {
	return []binding{vertical("scroll", "", &d.top, 30), on("esc", "close", "", func() { a.dialog = nil })}
}

func (d *helpDialog) other(a *app, _ tea.KeyMsg) { a.dialog = nil }

func (d *helpDialog) draw(a *app, p chart.Pane) {
	const width, keyWidth = 78, 9
	v := a.view()
	lines := [][2]string{}
	for _, line := range p.Sub(0, 0, min(width, p.W)-4, 1).Wrap(v.about() + "\n") {
		lines = append(lines, [2]string{"", line})
	}
	for _, b := range slices.Concat(v.bindings(a), a.bindings()) {
		if b.help != "" {
			lines = append(lines, [2]string{b.shown, b.help})
		}
	}
	inside := p.Centre(width, len(lines)+2).Box("Help: " + v.title()).Padded()
	d.top = within(d.top, len(lines)-inside.H+1)
	for y, line := range lines[d.top:] {
		x := 0
		if line[0] != "" {
			x = max(inside.Text(0, y, chart.Bold, line[0]), keyWidth)
		}
		inside.Text(x, y, chart.Plain, line[1])
	}
}
