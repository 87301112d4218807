package report

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

// This file reads a page's figures back as a reader would: it finds a panel by its title,
// and tells the values of its marks from the ticks on its axes.

type point struct{ x, y float64 }

// drawn is one panel.
type drawn struct {
	labels []string  // of the ticks: those of the x axis first
	xs, ys []float64 // where the labelled ticks are
	// Until measure has run, the marks are in points on the page.
	dots         []point
	lines, fills [][]point
	dashed       [][]point
}

// element is a text or a path.
type element struct {
	XMLName xml.Name
	Style   string `xml:"style,attr"`
	Path    string `xml:"d,attr"`
	Text    string `xml:",chardata"`
}

var (
	elements = regexp.MustCompile(`(?s)<text .*?</text>|<path .*?/>`)
	vertices = regexp.MustCompile(`[ML]([-\d.e]+),([-\d.e]+)`)
	isTick   = regexp.MustCompile(`^-?[\d.]+(e-?\d+|k)?$`)
)

// readPanels returns the panels of a page by their titles. Some titles have several.
func readPanels(t *testing.T, page string) map[string][]*drawn {
	panels := map[string][]*drawn{}
	var panel *drawn
	for _, source := range elements.FindAllString(page, -1) {
		var e element
		testkit.Must(t, xml.Unmarshal([]byte(source), &e))
		switch {
		case e.XMLName.Local == "path" && panel != nil:
			panel.addPath(t, e)
		case strings.Contains(e.Style, "font-size:11px"):
			panel = &drawn{}
			panels[e.Text] = append(panels[e.Text], panel)
		case isTick.MatchString(e.Text):
			panel.labels = append(panel.labels, e.Text)
		}
	}
	for _, alike := range panels {
		for _, panel := range alike {
			panel.measure(t)
		}
	}
	return panels
}

func number(t *testing.T, s string) float64 {
	x, err := strconv.ParseFloat(strings.Replace(s, "k", "e3", 1), 64)
	testkit.Must(t, err)
	return x
}

func (d *drawn) addPath(t *testing.T, e element) {
	const tickLength, dotRadius = 8, 2.2
	var points []point
	for _, v := range vertices.FindAllStringSubmatch(e.Path, -1) {
		points = append(points, point{number(t, v[1]), number(t, v[2])})
	}
	near := func(a, b float64) bool { return a-b < 0.05 && b-a < 0.05 }
	switch ofAxis := strings.Contains(e.Style, "stroke:#000000"); {
	case len(points) == 0 || strings.Contains(e.Style, "fill:#FFFFFF"):
	case ofAxis && near(points[1].y-points[0].y, tickLength):
		d.xs = append(d.xs, points[0].x)
	case ofAxis && near(points[1].x-points[0].x, tickLength):
		d.ys = append(d.ys, points[0].y)
	case ofAxis:
	case strings.Contains(e.Path, "A"): // a circle starts at its right
		d.dots = append(d.dots, point{points[0].x - dotRadius, points[0].y})
	case strings.Contains(e.Style, "dasharray"):
		d.dashed = append(d.dashed, points)
	case strings.Contains(e.Style, "fill:none"):
		d.lines = append(d.lines, points)
	default:
		d.fills = append(d.fills, points)
	}
}

// measure turns the marks into values. An axis with fewer than two labels leaves them in points.
func (d *drawn) measure(t *testing.T) {
	if len(d.labels) != len(d.xs)+len(d.ys) {
		t.Fatalf("the labels %v are on %d and %d ticks", d.labels, len(d.xs), len(d.ys))
	}
	value := func(at float64, ticks []float64, labels []string) float64 {
		last := len(ticks) - 1
		if last < 1 {
			return at
		}
		lo, hi := number(t, labels[0]), number(t, labels[last])
		return lo + (hi-lo)*(at-ticks[0])/(ticks[last]-ticks[0])
	}
	for _, marks := range [][][]point{{d.dots}, d.lines, d.fills, d.dashed} {
		for _, points := range marks {
			for i, p := range points {
				points[i] = point{value(p.x, d.xs, d.labels), value(p.y, d.ys, d.labels[len(d.xs):])}
			}
		}
	}
}
