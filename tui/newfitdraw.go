package tui

import (
	"fmt"
	"strings"

	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// formLayout is the parts of the form.
type formLayout struct {
	fields, preview, command chart.Pane
	columns                  int      // of fields
	commandLines             []string // the command that would do the same
}

func (v *newFitView) divide(p chart.Pane) formLayout {
	l := formLayout{commandLines: p.Padded().Wrap("$ " + v.request().CommandLine(v.folder))}
	p, l.command = p.Bottom(min(len(l.commandLines), 3))
	if p.W >= 130 && p.H >= len(v.fields)+2 {
		l.fields, l.preview = p.Left(48)
		l.columns = 1
	} else {
		l.fields, l.preview = p.Top(8)
		l.columns = 2
	}
	return l
}

var lineInks = map[input.LineKind]chart.Ink{
	input.Heading: chart.Bold, input.Warning: chart.Yellow, input.Note: chart.Faint,
}

// layOut wraps the preview for a pane like the one that the form will be drawn on.
func (v *newFitView) layOut(body chart.Pane) {
	inside := v.divide(body).preview.Box("").Padded()
	v.preview = nil
	add := func(ink chart.Ink, s string) {
		for _, line := range inside.Wrap(s) {
			v.preview = append(v.preview, chart.Label{Text: line, Ink: ink})
		}
	}
	if len(v.completions) > 1 {
		add(chart.Cyan, "tab: "+text.List(v.completions))
	}
	switch {
	case v.problem != "":
		add(chart.Red, v.problem)
	case v.input != nil:
		for _, line := range v.input.Describe(40) {
			if line.Kind == input.TableRow {
				v.preview = append(v.preview, chart.Label{Text: line.Text})
			} else {
				add(lineInks[line.Kind], line.Text)
			}
		}
	case v.reading:
		add(chart.Faint, "reading…")
	default:
		add(chart.Faint, "Type a file's name, or press tab to go through those in this folder. "+
			fmt.Sprintf("The word %q gives four simulated areas.", example.Word))
	}
	v.scroll = keepFull(v.scroll, len(v.preview), inside.H)
}

func (v *newFitView) draw(p chart.Pane) {
	l := v.divide(p)
	if v.value(dataField) != "" {
		l.command.Padded().Paragraph(0, chart.Faint, strings.Join(l.commandLines, "\n"))
	}
	v.drawFields(l.fields.Box("New fit"), l.columns)
	drawLines(l.preview.Box("the data as understood").Padded(), v.preview[v.scroll:])
}

func (v *newFitView) drawFields(p chart.Pane, columns int) {
	left, right := p, p
	onLeft := len(v.fields) / columns
	if columns > 1 {
		left, right = p.Right(28)
	}
	for i := range v.fields {
		if i < onLeft {
			v.drawField(left.Sub(0, i, left.W, 1), i)
		} else {
			v.drawField(right.Sub(0, i-onLeft, right.W, 1), i)
		}
	}
}

func (v *newFitView) drawField(row chart.Pane, i int) {
	f := &v.fields[i]
	name, value := row.Left(13)
	drawItem(name, 0, f.name, i == v.cursor)
	focused := i == v.cursor && v.typing()
	f.draw(value, focused)
	if f.Value() != "" {
		return
	}
	if focused {
		_, value = value.Left(1)
	}
	value.Text(0, 0, chart.Faint, v.hint(f))
}

// hint returns what an empty field stands for.
func (v *newFitView) hint(f *formField) string {
	if f.hint != "" {
		return f.hint
	}
	s := settings.Default()
	if v.input != nil {
		s = v.input.Areas[0].Settings
	}
	return s.Value(f.key)
}
