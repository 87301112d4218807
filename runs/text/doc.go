// Package text is where users' text comes in and goes out: it decodes their files, says where those are wrong,
// and keeps their names harmless on a terminal, in a path, in a shell and in a spreadsheet.
//
// Read it in this order:
//   - decode.go: files in any encoding; typed.go: values as people type them
//   - errors.go and warnings.go: saying what is wrong
//   - names.go and argument.go: making text harmless; likeness.go: standardising the names of places
//   - numbers.go and interval.go: writing numbers
package text
