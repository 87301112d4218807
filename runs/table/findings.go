package table

import (
	"fmt"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

// finding is a warning that each sheet of a report may give again. Those with one message are told together.
type finding struct {
	sheet *sheet
	lines []int // none if it concerns the whole sheet
	// message follows the place. In it, omittedMark and itemsMark stand for the two fields below.
	message string
	omitted omission
	items   []string
}

// No quoted text holds these, since quoting escapes control characters.
const (
	omittedMark = "\x01"
	itemsMark   = "\x02"
)

// find records a finding about some of the table's lines, or about all of it.
func (t *table) find(lines []int, message string, items ...string) {
	t.findings = append(t.findings, finding{sheet: t.sheet, lines: lines, message: message, items: items})
}

// findLeftOut settles some lines, and tells why they are not used.
func (t *table) findLeftOut(lines []line, reason string, items ...string) {
	if len(lines) == 0 {
		return
	}
	f := finding{sheet: t.sheet, lines: lineNumbers(lines), items: items}
	f.omitted.addLines(lines...)
	if f.omitted.numbers == 0 {
		f.message = "left out, as " + reason
		t.note(describeFindings([]finding{f}))
		return
	}
	f.message = "left out, with " + omittedMark + ", as " + reason
	t.findings = append(t.findings, f)
}

// warnOfFindings gives one warning for each message.
func (r *Remarks) warnOfFindings(findings []finding) {
	var order []string
	alike := map[string][]finding{}
	for _, f := range findings {
		if alike[f.message] == nil {
			order = append(order, f.message)
		}
		alike[f.message] = append(alike[f.message], f)
	}
	for _, message := range order {
		r.warn(describeFindings(alike[message]))
	}
}

// describeFindings words some findings of one message, which come sheet by sheet.
func describeFindings(alike []finding) string {
	var omitted omission
	var items, tabs []string
	var where string
	for same := range runsOf(alike, func(a, b finding) bool { return a.sheet == b.sheet }) {
		var lines []int
		for _, f := range same {
			omitted = omission{omitted.numbers + f.omitted.numbers, omitted.sum + f.omitted.sum}
			lines, items = append(lines, f.lines...), append(items, f.items...)
		}
		s := same[0].sheet
		tab := text.Quote(s.tab)
		where = s.name
		if len(lines) > 0 {
			where = s.places(lines)
			tab = fmt.Sprintf("%s (%s)", tab, s.lineNames(lines))
		}
		tabs = append(tabs, tab)
	}
	if len(tabs) > 1 {
		where = alike[0].sheet.workbook + " sheets " + text.List(tabs)
	}
	slices.Sort(items)
	marks := strings.NewReplacer(omittedMark, omitted.String(), itemsMark, text.List(slices.Compact(items)))
	return where + ": " + marks.Replace(alike[0].message)
}
