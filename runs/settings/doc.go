// Package settings reads the TOML files that set up a fit: presets, settings, parameter values and strategies.
// Flags beat the file, and the file beats its preset.
//
// Read it in this order:
//   - document.go: a file as entries that know their lines; keys.go: what each key means
//   - settings.go: an area's settings from all its sources; presets.go; encode.go writes them back
//   - revise.go: priors given as NAME=PRIOR, and changes to complete settings
//   - control.go: vector control; strategy.go and levers.go: what changes after the data
//   - params.go and village.go: files of parameter values
package settings
