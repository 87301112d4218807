package settings

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// entry is one value of a TOML file or one flag, with where it came from.
type entry struct {
	path   []string
	place  string // such as `a.toml line 3, column 1, key "priors.u"`, or `--ess`
	table  string // the file and table that hold it
	text   string
	items  []string // of an array
	isList bool
}

func (e entry) fault(cause string) string { return e.place + ": " + cause }

// readEntries flattens a TOML file into its values, in order.
func readEntries(file text.File) ([]entry, error) {
	content, _, err := file.Decode()
	if err != nil {
		return nil, err
	}
	content = strings.NewReplacer("\u00a0", " ", "\u202f", " ").Replace(content) // as French typing puts before = and :
	// Only the decoder checks for repeated keys, and only the parser gives places.
	var broken *toml.DecodeError
	if err := toml.Unmarshal([]byte(content), &struct{}{}); errors.As(err, &broken) {
		line, column := broken.Position()
		return nil, text.Invalid(fmt.Sprintf("%s line %d, column %d: %s%s", file.Name, line, column,
			text.Safe(strings.TrimPrefix(broken.Error(), "toml: ")), syntaxHint(content, line)))
	} else if err != nil {
		return nil, text.Invalid(fmt.Sprintf("%s: %s", file.Name, text.Safe(err.Error())))
	}
	r := entryReader{name: file.Name, content: content, line: 1}
	r.parser.Reset([]byte(content))
	var table []string
	for r.parser.NextExpression() {
		switch node := r.parser.Expression(); node.Kind {
		case unstable.Table:
			table, _ = r.key(nil, node)
		case unstable.ArrayTable:
			_, place := r.key(nil, node)
			return nil, text.Invalid(place + ": write the table in single brackets")
		default:
			r.keyValue(table, node)
		}
	}
	return r.entries, nil
}

func syntaxHint(content string, number int) string {
	lines := strings.Split(content, "\n")
	line := lines[min(max(number, 1), len(lines))-1]
	switch {
	case strings.ContainsAny(line, "“”‘’«»"):
		return `; use straight quotation marks (")`
	case strings.Contains(line, "(") && !strings.ContainsAny(line, `"'`):
		return "; put a prior in quotation marks"
	case strings.Contains(line, ",") && !strings.ContainsAny(line, `"'[{`):
		return "; write decimals with a point, and thousands with no separator"
	}
	return ""
}

type entryReader struct {
	name, content string
	parser        unstable.Parser
	entries       []entry
	offset, line  int // how far lines have been counted
}

func (r *entryReader) key(parent []string, node *unstable.Node) (path []string, place string) {
	path = slices.Clone(parent)
	start := -1
	for parts := node.Key(); parts.Next(); {
		if start < 0 {
			start = max(int(parts.Node().Raw.Offset), r.offset)
		}
		path = append(path, string(parts.Node().Data))
	}
	r.line += strings.Count(r.content[r.offset:start], "\n")
	r.offset = start
	column := start - strings.LastIndexByte(r.content[:start], '\n')
	return path, fmt.Sprintf("%s line %d, column %d, key %s", r.name, r.line, column,
		text.Quote(strings.Join(path, ".")))
}

func (r *entryReader) keyValue(parent []string, node *unstable.Node) {
	var e entry
	e.path, e.place = r.key(parent, node)
	e.table = r.name + "/" + strings.Join(e.path[:len(e.path)-1], ".")
	value := node.Value()
	switch value.Kind {
	case unstable.InlineTable:
		for children := value.Children(); children.Next(); {
			r.keyValue(e.path, children.Node())
		}
		return
	case unstable.Array:
		e.isList, e.text = true, "[...]"
		for children := value.Children(); children.Next(); {
			e.items = append(e.items, scalar(children.Node()))
		}
	default:
		e.text = scalar(value)
	}
	r.entries = append(r.entries, e)
}

func scalar(node *unstable.Node) string {
	if node.Kind == unstable.Integer || node.Kind == unstable.Float {
		return strings.ReplaceAll(string(node.Data), "_", "")
	}
	return string(node.Data)
}

func parseReal(s string, allowed hat.Range) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil || !text.Number(x).Known() {
		return 0, fmt.Errorf("%s is not a number", text.Quote(s))
	}
	if !allowed.Holds(x) {
		return 0, fmt.Errorf("%s is impossible; it must be %s", s, describe(allowed))
	}
	return x, nil
}

func describe(r hat.Range) string {
	lo, hi := "at least ", " and at most "
	if r.OpenLo {
		lo = "above "
	}
	if r.OpenHi {
		hi = " and below "
	}
	return lo + text.Exact(r.Lo) + hi + text.Exact(r.Hi)
}

func parseWhole(s string, lo, hi int) (int, error) {
	n, err := text.ParseWhole(s)
	if err != nil {
		return 0, err
	}
	if n < lo || n > hi {
		return 0, fmt.Errorf("%d is outside the limits of %d to %d", n, lo, hi)
	}
	return n, nil
}

// parseTime reads a decimal year, or a date such as 2015-07-01.
func parseTime(s string) (float64, error) {
	if date, err := time.Parse(time.DateOnly, s); err == nil {
		s = text.Exact(text.DecimalYear(date))
	}
	return parseReal(s, hat.Range{Lo: 1900, Hi: 2200})
}
