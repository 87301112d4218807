package tui

import (
	"strconv"
	"strings"

	"ghatfit/tui/chart"
)

// tabStyle is how much room the tabs take.
type tabStyle int

const (
	roomyTabs tabStyle = iota
	closeTabs          // they share the gaps between them
	briefTabs          // and all but the open one are cut short
)

// label returns what follows a tab's number.
func (s tabStyle) label(title string, open bool) string {
	switch {
	case s == briefTabs && !open:
		return title[:3]
	case s == closeTabs:
		return " " + strings.Replace(title, "Parameters", "Params", 1)
	}
	return " " + title
}

func (s tabStyle) gap() int {
	if s == roomyTabs {
		return 2
	}
	return 1
}

// tabStyle returns the roomiest style that fits a width.
func (a *app) tabStyle(width int) tabStyle {
	for style := range briefTabs {
		wanted := 1
		for _, v := range a.views {
			wanted += 1 + len(style.label(v.title(), false)) + style.gap()
		}
		if wanted <= width {
			return style
		}
	}
	return briefTabs
}

func (a *app) drawTabs(p chart.Pane) {
	style, x := a.tabStyle(p.W), 1
	for i, v := range a.views {
		open := i == a.tab && a.form == nil
		number, label := strconv.Itoa(i+1), style.label(v.title(), open)
		width := len(number) + len(label)
		if open {
			p.Text(x-1, 0, chart.Bold, "["+number+label+"]")
		} else {
			p.Text(p.Text(x, 0, chart.Plain, number), 0, chart.Faint, label)
		}
		p.Sub(x, 0, width, 1).Region(chart.Region{Kind: tabRegion, Index: i})
		x += width + style.gap()
	}
}
