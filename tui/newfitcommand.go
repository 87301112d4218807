package tui

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// footLines returns what stands under the form: the command that would do the same, or what differs from the old fit.
func (v *newFitView) footLines(p chart.Pane) []chart.Label {
	request := v.request()
	if v.old != nil {
		return []chart.Label{v.differences()}
	}
	if request.Data == "" || v.picker.open {
		return nil
	}
	words := request.Command(v.folder)
	if slices.ContainsFunc(words, v.cannotShow) {
		return []chart.Label{{Text: " No command is shown, since a name cannot be shown exactly.", Ink: chart.Faint}}
	}
	var lines []chart.Label
	for _, line := range wrapCommand(p, words) {
		lines = append(lines, chart.Label{Text: line, Ink: chart.Faint})
	}
	return lines
}

// foot is footLines within the rows that it may have. Part of a command would be another command, so
// one that is too long is left out whole.
func (v *newFitView) foot(p chart.Pane) (lines []chart.Label, long bool) {
	lines = v.footLines(p)
	long = len(lines) > max(p.H/6, 1)
	note := fmt.Sprintf(" The command takes %d lines; ctrl+x shows it.", len(lines))
	switch {
	case !long, v.wholeCommand && len(lines) <= p.H:
		return lines, long
	case v.wholeCommand:
		note = fmt.Sprintf(" The command takes %d lines; enlarge the window.", len(lines))
	}
	return []chart.Label{{Text: note, Ink: chart.Faint}}, long
}

func (v *newFitView) cannotShow(word string) bool {
	beyondASCII := strings.ContainsFunc(word, func(r rune) bool { return r > '~' })
	return text.Safe(word) != word || !norm.NFC.IsNormalString(word) || v.ascii && beyondASCII
}

// wrapCommand lays a command out so that a shell reads its lines back as the same words.
func wrapCommand(p chart.Pane, words []string) []string {
	const indent, continued = "   ", ` \`
	room := max(p.W-len(continued), 20)
	var lines []string
	line := " $"
	for i, word := range words {
		next := text.Shell(word)
		if strings.HasPrefix(word, "--") && i+1 < len(words) { // a flag stays with its value
			next = text.Shell(word, words[i+1])
		}
		if p.Width(line+" "+next) > room && (p.Width(indent+" "+next) <= room || p.Width(line) > room/2) {
			lines = append(lines, line+continued)
			line = indent
		}
		line += " "
		// Quoted pieces of a word join up again, if nothing but a backslash and a new line is between them.
		for letters := []rune(word); ; {
			n := len(letters)
			for n > 1 && p.Width(line+text.Shell(string(letters[:n]))) > room {
				n = min(n-1, room)
			}
			line += text.Shell(string(letters[:n]))
			letters = letters[n:]
			if len(letters) == 0 {
				break
			}
			lines = append(lines, line+`\`)
			line = ""
		}
	}
	return append(lines, line)
}

// differences says in one line what the new fit changes.
func (v *newFitView) differences() chart.Label {
	switch revision := v.read.revision; {
	case revision == nil:
		return chart.Label{Text: " Nothing can start: " + v.obstacle(), Ink: chart.Red}
	case len(revision.Changes) == 0:
		return chart.Label{Text: " Nothing differs from " + v.old.label + " yet.", Ink: chart.Faint}
	default:
		var all []string
		for _, change := range revision.Changes {
			all = append(all, change.String())
		}
		count := text.Count(len(all), "change")
		return chart.Label{Text: " " + count + " · " + strings.Join(all, " · "), Ink: chart.Cyan}
	}
}
