package tui

import (
	"regexp"

	tea "github.com/charmbracelet/bubbletea"
)

// sequenceTail matches what is left of an arrow key or a click whose first byte, Esc, came by itself.
var sequenceTail = regexp.MustCompile(`^\[(<[\d;]+[Mm]|[\d;]*[A-DFHZ~])`)

// keys handles what a slow link or tmux may deliver in one piece as the keys that were typed.
func (a *app) keys(msg tea.KeyMsg) tea.Cmd {
	afterEsc := a.afterEsc
	a.afterEsc = msg.Type == tea.KeyEsc
	if msg.Paste {
		return a.press(msg)
	}
	var typed []tea.KeyMsg
	if msg.Alt && !a.editsWords(msg) { // Bubble Tea reads Esc and then a key as Alt with that key
		typed = append(typed, tea.KeyMsg{Type: tea.KeyEsc})
		msg.Alt = false
	}
	if msg.Type != tea.KeyRunes {
		return a.press(append(typed, msg)...)
	}
	letters := string(msg.Runes)
	if afterEsc {
		letters = sequenceTail.ReplaceAllString(letters, "")
	}
	for _, r := range letters {
		typed = append(typed, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
	}
	return a.press(typed...)
}

// editsWords reports whether a key with Alt is one that moves or deletes by words in a line being typed.
func (a *app) editsWords(msg tea.KeyMsg) bool {
	_, prompting := a.dialog.(*prompt)
	typing := prompting || (a.dialog == nil && a.form != nil && a.form.typing())
	return typing && (msg.Type == tea.KeyBackspace || msg.Type == tea.KeyLeft || msg.Type == tea.KeyRight)
}

// press handles some keys in turn, each on what the one before left on show.
func (a *app) press(keys ...tea.KeyMsg) tea.Cmd {
	var work []tea.Cmd
	for i, key := range keys {
		if i > 0 {
			a.brief()
		}
		work = append(work, a.follow(a.key(key)))
	}
	return tea.Batch(work...)
}
