package example

import (
	"embed"

	"ghatfit/runs/text"
)

// Word stands for the example wherever a file's path is asked for.
const Word = "example"

//go:embed *.csv *.toml *.geojson params
var files embed.FS

func file(name string) (text.File, bool) {
	data, err := files.ReadFile(name)
	return text.File{Name: Word, Data: data}, err == nil
}

// Areas returns the data and settings of four simulated areas.
func Areas() (data, settings text.File) {
	data, _ = file("areas.csv")
	settings, _ = file("areas.toml")
	return data, settings
}

// Params returns the parameters that one of those areas was simulated from.
func Params(area string) (text.File, bool) { return file("params/" + area + ".toml") }

// The other simulated files.
const (
	Traps    = "traps.csv"
	Villages = "villages.csv"
)

// Or reads a path or, if that is [Word], one of the bundled files.
func Or(path, bundled string) (text.File, error) {
	if f, found := file(bundled); found && path == Word {
		return f, nil
	}
	return text.ReadFile(path)
}
