package tui

import (
	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// dialog takes the keys and is drawn over the view until it closes.
type dialog interface {
	bindings() []binding
	// other handles a key that has no binding.
	other(key tea.KeyMsg) outcome
	draw(p chart.Pane)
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
	letters := []rune(f.Value())
	at := f.Position()
	for at > 0 && p.Width(string(letters[:at])) >= p.W-1 {
		letters = letters[1:]
		at--
	}
	x := p.Text(0, 0, chart.Plain, string(letters[:at]))
	if focused {
		x += p.Set(x, 0, '│', chart.Cyan)
	}
	p.Text(x, 0, chart.Plain, string(letters[at:]))
}

// prompt asks for a line of text. It stays open while parse refuses it.
type prompt struct {
	title   string
	field   field
	parse   func(value string) (tea.Msg, error) // into the message that says what was entered
	problem string
}

func ask(title, value string, parse func(string) (tea.Msg, error)) outcome {
	return outcome{message: promptOpened{&prompt{title: title, field: newField(value), parse: parse}}}
}

func (d *prompt) bindings() []binding {
	return []binding{bind("enter", "accept", "", d.accept), send("esc", "cancel", "", dialogClosed{})}
}

func (d *prompt) accept() outcome {
	entered, err := d.parse(d.field.Value())
	if err != nil {
		d.problem = err.Error()
		return outcome{}
	}
	return outcome{message: entered}
}

func (d *prompt) other(key tea.KeyMsg) outcome {
	d.field.edit(key)
	d.problem = ""
	return outcome{}
}

func (d *prompt) draw(p chart.Pane) {
	inside := p.Centre(64, 5).Box(d.title).Padded()
	d.field.draw(inside, true)
	inside.Paragraph(1, chart.Red, d.problem)
}

// quitDialog asks what is to become of the fits that are running here.
type quitDialog struct{ busy int }

func (*quitDialog) bindings() []binding {
	return []binding{
		send("k", "keep running", "", endingChosen{KeepRunning}).or("enter"),
		send("p", "pause", "", endingChosen{PauseFits}).or("ctrl+c"),
		send("esc", "stay", "", dialogClosed{}),
	}
}

func (*quitDialog) other(tea.KeyMsg) outcome { return outcome{} }

func (d *quitDialog) draw(p chart.Pane) {
	inside := p.Centre(58, 7).Box("Quit").Padded()
	inside.Text(0, 0, chart.Plain, "This monitor has "+text.Count(d.busy, "fit")+" in hand.")
	_, choices := inside.Top(2)
	drawKeyLines(choices, 5, []keyLine{
		{"k", "keep running, even after you log out"}, {"p", "pause; ghatfit resume carries on later"}, {"esc", "stay"},
	})
}

// reader is what the dialogs that only show text have in common.
type reader struct {
	top, length int // the first line in view, and how many there are
}

func (r *reader) fitTo(length int, body chart.Pane) {
	r.length = length
	r.top = keepFull(r.top, length, body.H-2)
}

func (r *reader) bindings() []binding {
	return []binding{vertical("scroll", "", &r.top, r.length), send("esc", "close", "", dialogClosed{})}
}

func (*reader) other(tea.KeyMsg) outcome { return outcome{message: dialogClosed{}} }

// box draws the dialog's border, and returns the pane for its lines.
func (r *reader) box(p chart.Pane, width int, title string) chart.Pane {
	box := p.Centre(width, r.length+2)
	inside := box.Box(title).Padded()
	if below := r.length - r.top - inside.H; below > 0 {
		box.Legend(title, chart.Label{Text: text.Count(below, "more line"), Ink: chart.Faint})
	} else if r.top > 0 {
		box.Legend(title, chart.Label{Text: text.Count(r.top, "earlier line"), Ink: chart.Faint})
	}
	return inside
}

// helpDialog explains the view and lists its keys.
type helpDialog struct {
	reader
	title string
	lines []keyLine
}

const helpWidth = 78

func (d *helpDialog) show(title, about string, bindings []binding, body chart.Pane) {
	d.title = "Help: " + title
	d.lines = nil
	for _, line := range body.Sub(0, 0, min(helpWidth, body.W)-4, 1).Wrap(about + "\n") {
		d.lines = append(d.lines, keyLine{text: line})
	}
	for _, b := range bindings {
		if b.help != "" {
			d.lines = append(d.lines, keyLine{b.shown, b.help})
		}
	}
	d.fitTo(len(d.lines), body)
}

func (d *helpDialog) draw(p chart.Pane) {
	drawKeyLines(d.box(p, helpWidth, d.title), 9, d.lines[d.top:])
}
