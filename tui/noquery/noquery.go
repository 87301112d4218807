// Package noquery stops Bubble Tea from asking the terminal for its background
// colour at start-up, which delays every command by five seconds if no answer comes.
// The monitor uses the terminal's own colours, so it has no use for the answer.
//
// It works because Go initialises packages in order of import path once their own
// imports are ready, and "ghatfit" sorts before "github.com".
package noquery

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
