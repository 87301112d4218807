package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// progressBar shows long work on standard error: redrawn in place on a terminal, and
// otherwise as a line every few seconds.
type progressBar struct {
	what    string
	inPlace bool
	last    time.Time
}

func newProgressBar(what string) *progressBar {
	return &progressBar{what, term.IsTerminal(int(os.Stderr.Fd())), time.Now()}
}

const barWidth = 30

func (b *progressBar) show(share float64) {
	filled := min(int(share*barWidth), barWidth)
	line := fmt.Sprintf("%s [%-*s] %3.0f%%", b.what, barWidth, strings.Repeat("#", filled), 100*share)
	switch since := time.Since(b.last); {
	case share >= 1:
		b.end()
	case b.inPlace && since > 100*time.Millisecond:
		fmt.Fprint(os.Stderr, "\r"+line)
	case since > 3*time.Second:
		say(line)
	default:
		return
	}
	b.last = time.Now()
}

func (b *progressBar) end() {
	if b.inPlace {
		fmt.Fprint(os.Stderr, "\r"+strings.Repeat(" ", len(b.what)+barWidth+8)+"\r")
	}
}
